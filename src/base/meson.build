base_sources = files('clock.c', 'error.c', 'file.c', 'log.c', 'spelling.c', 'time_format.c', 'timer.c', 'utf8.c')
base_needs = [libsystemd]

base_dep = declare_dependency(
  link_with: static_library(
    'base',
    base_sources,
    c_args: strict_args,
    include_directories: includes,
    dependencies: base_needs,
  ),
  include_directories: includes,
  dependencies: base_needs,
)
