scan_sources = files(
  'accessories.c',
  'debounce.c',
  'driver.c',
  'loop.c',
  'punctuality.c',
  'scanner.c',
  'shared_panel_main.c',
  'shared_panel_scan.c',
  'thread.c',
)
scan_needs = [bus_dep, chip_dep, threads]
