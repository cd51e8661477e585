scan_sources = files(
  'budget.c',
  'debounce.c',
  'driver.c',
  'loop.c',
  'mailbox.c',
  'memory_lock.c',
  'port.c',
  'port_work.c',
  'punctuality.c',
  'scanner.c',
  'thread.c',
)
scan_needs = [bus_dep, chip_dep, threads]

scan_dep = declare_dependency(
  link_with: static_library(
    'scan',
    scan_sources,
    c_args: strict_args,
    include_directories: includes,
    dependencies: scan_needs,
  ),
  include_directories: includes,
  dependencies: scan_needs,
)
