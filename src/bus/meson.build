bus_sources = files(
  'bus.c',
  'device_tree.c',
  'edges.c',
  'gpio_lines.c',
  'gpiochips.c',
  'pins.c',
  'sim_clock.c',
  'sim_pins.c',
  'strobed.c',
  'timebase.c',
  'two_wire.c',
)
bus_sources += files(libgpiod.version().version_compare('>= 2') ? 'gpiod2.c' : 'gpiod1.c')
bus_needs = [base_dep, sim_dep, chip_dep, libgpiod]
