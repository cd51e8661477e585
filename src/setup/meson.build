setup_sources = files(
  'advice.c',
  'bench.c',
  'destination.c',
  'draft.c',
  'feature.c',
  'guess.c',
  'interview.c',
  'learn.c',
  'list.c',
  'picture.c',
  'self_test.c',
  'survey.c',
  'typing.c',
  'walk.c',
)
setup_needs = [base_dep, bus_dep, chip_dep, scan_dep, config_dep]
