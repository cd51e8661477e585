panel_sources = files(
  'content_check.c',
  'countdown.c',
  'display.c',
  'font.c',
  'gestures.c',
  'layout.c',
  'led_bank.c',
  'number.c',
  'pages.c',
  'panel.c',
  'panels.c',
  'readback.c',
  'symbols.c',
  'timed_content.c',
)
panel_needs = [base_dep, config_dep, libm]
