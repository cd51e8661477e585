foreach topic : ['device_tree', 'edges', 'gpio_lines', 'pins']
  unit_tests += {'name': 'bus_' + topic, 'sources': files('test_' + topic + '.c'), 'needs': [bus_dep]}
endforeach
