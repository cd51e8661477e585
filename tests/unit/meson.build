# Each folder appends {'name': ..., 'sources': files(...), 'needs': [...]} to unit_tests.
unit_tests = []
foreach folder : ['base', 'sim', 'bus', 'chip', 'scan', 'waveform', 'config', 'source', 'panel', 'api', 'mqtt', 'daemon', 'ctl', 'setup']
  subdir(folder)
endforeach

foreach unit : unit_tests
  test(
    unit['name'],
    executable(
      'test_' + unit['name'],
      unit['sources'],
      include_directories: include_directories('.'),
      dependencies: [cmocka, unit['needs']],
    ),
    env: {'CMOCKA_MESSAGE_OUTPUT': 'TAP', 'LEDKEY_SOURCE_DIR': meson.project_source_root()},
    protocol: 'tap',
    timeout: 600,
  )
endforeach
