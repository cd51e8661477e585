config_sources = files(
  'actions.c',
  'board.c',
  'board_catalog.c',
  'board_parse.c',
  'broker.c',
  'config.c',
  'diagnostics.c',
  'displays.c',
  'document.c',
  'encoding.c',
  'hint.c',
  'pages.c',
  'panels.c',
  'section.c',
  'syntax.c',
  'wiring.c',
)
config_needs = [base_dep, chip_dep]
