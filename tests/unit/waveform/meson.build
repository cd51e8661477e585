sigrok_cli = find_program('sigrok-cli', native: true, required: false)
if not sigrok_cli.found() or meson.is_cross_build()
  subdir_done()
endif

foreach decoder : ['i2c', 'i2c_by_hand', 'spi']
  unit_tests += {
    'name': 'waveform_' + decoder,
    'sources': files('waveform.c', 'test_@0@.c'.format(decoder)),
    'needs': [scan_rig],
  }
endforeach
