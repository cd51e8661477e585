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
