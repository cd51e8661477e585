sim_host = declare_dependency(
  link_with: static_library(
    'sim_host',
    files('host.c', 'two_wire_host.c'),
    include_directories: include_directories('..'),
    dependencies: [cmocka, sim_dep],
  ),
  dependencies: sim_dep,
)

foreach topic : ['breaches', 'chip', 'keys', 'two_wire_chips', 'two_wire_lines', 'wire']
  unit_tests += {'name': 'sim_' + topic, 'sources': files('test_@0@.c'.format(topic)), 'needs': [sim_host]}
endforeach
