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

setup_dep = declare_dependency(
  link_with: static_library(
    'setup',
    setup_sources,
    c_args: strict_args,
    include_directories: includes,
    dependencies: setup_needs,
  ),
  include_directories: includes,
  dependencies: setup_needs,
)
