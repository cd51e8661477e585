panel_rig = declare_dependency(
  link_with: static_library(
    'panel_rig',
    'rig.c',
    include_directories: include_directories('..'),
    dependencies: [cmocka, api_dep],
  ),
  include_directories: include_directories('.'),
  dependencies: api_dep,
)

foreach topic : ['text', 'number', 'time', 'layers', 'pages', 'skip', 'formats', 'sources', 'gestures', 'reload', 'random_keys', 'random_content']
  unit_tests += {'name': 'panel_' + topic, 'sources': files('test_' + topic + '.c'), 'needs': [panel_rig]}
endforeach
