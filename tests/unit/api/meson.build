api_rig = declare_dependency(
  link_with: static_library(
    'api_rig',
    'api_rig.c',
    include_directories: include_directories('..'),
    dependencies: [cmocka, panel_rig],
  ),
  dependencies: panel_rig,
)

foreach topic : ['commands', 'state_file', 'action_settings', 'timers', 'dials', 'keypads', 'night', 'indicators', 'appliance']
  unit_tests += {'name': 'api_' + topic, 'sources': files('test_' + topic + '.c'), 'needs': [api_rig]}
endforeach
