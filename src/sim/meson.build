sim_sources = files(
  'chip.c',
  'commands.c',
  'keys.c',
  'line.c',
  'model.c',
  'three_wire.c',
  'two_wire.c',
  'wire.c',
)
sim_needs = []
