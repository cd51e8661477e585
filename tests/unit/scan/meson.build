scan_rig = declare_dependency(
  link_with: static_library(
    'scan_rig',
    'rig.c',
    include_directories: include_directories('..'),
    dependencies: [cmocka, scan_dep],
  ),
  dependencies: scan_dep,
)

foreach topic : ['accessories', 'chips', 'clones', 'configure', 'cost', 'faults', 'keys', 'noise', 'thread', 'two_wire']
  unit_tests += {'name': 'scan_' + topic, 'sources': files('test_' + topic + '.c'), 'needs': [scan_rig]}
endforeach
