panel_sources = files(
  'content.c',
  'countdown.c',
  'dial.c',
  'display.c',
  'font.c',
  'gestures.c',
  'indicators.c',
  'keypad.c',
  'layout.c',
  'leds.c',
  'number.c',
  'pages.c',
  'panel.c',
  'panels.c',
  'readback.c',
  'timed_content.c',
)
panel_needs = [base_dep, config_dep, source_dep, libm]
