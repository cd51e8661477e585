config_loading = declare_dependency(
  link_with: static_library(
    'loading',
    'loading.c',
    include_directories: include_directories('..'),
    dependencies: [cmocka, config_dep],
  ),
  dependencies: config_dep,
)

foreach name : [
  'board_files',
  'broker_settings',
  'panel_settings',
  'released_files',
  'saved_files',
  'shipped_boards',
  'source_settings',
  'typed_settings',
  'wiring',
]
  unit_tests += {'name': name, 'sources': files('test_' + name + '.c'), 'needs': [config_loading]}
endforeach
