base_sources = files(
  'clock.c',
  'duration.c',
  'error.c',
  'file.c',
  'log.c',
  'number.c',
  'spelling.c',
  'thread.c',
  'time_format.c',
  'timer.c',
  'utf8.c',
)
base_needs = [libm, libsystemd, threads]
