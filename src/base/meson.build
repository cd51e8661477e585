base_sources = files(
  'clock.c',
  'duration.c',
  'encoding.c',
  'error.c',
  'file.c',
  'log.c',
  'memory.c',
  'number.c',
  'pattern.c',
  'spelling.c',
  'text.c',
  'thread.c',
  'time_format.c',
  'timer.c',
  'topic_filter.c',
  'utf8.c',
)
base_needs = [libpcre2, libm, libsystemd, threads]
