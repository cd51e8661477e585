config_sources = files(
  'board.c',
  'board_catalog.c',
  'board_parse.c',
  'board_plain.c',
  'broker.c',
  'config.c',
  'config_parse.c',
  'diagnostics.c',
  'displays.c',
  'document.c',
  'encoding.c',
  'keys.c',
  'outputs.c',
  'pages.c',
  'panels.c',
  'section.c',
  'syntax.c',
  'topic_rules.c',
  'vocabulary.c',
  'wiring.c',
)
config_needs = [base_dep, chip_dep, libinih]

config_dep = declare_dependency(
  link_with: static_library(
    'config',
    config_sources,
    c_args: strict_args,
    include_directories: includes,
    dependencies: config_needs,
  ),
  include_directories: includes,
  dependencies: config_needs,
)
