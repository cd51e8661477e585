panel_sources = files(
  'content_check.c',
  'countdown.c',
  'display.c',
  'fold.c',
  'font.c',
  'gestures.c',
  'layout.c',
  'led_bank.c',
  'number.c',
  'pages.c',
  'panel.c',
  'readback.c',
  'showing.c',
  'stage.c',
)
panel_needs = [base_dep, config_dep, libm]
