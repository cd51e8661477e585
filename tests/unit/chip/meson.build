foreach topic : ['commands', 'keys']
  unit_tests += {'name': 'chip_' + topic, 'sources': files('test_' + topic + '.c'), 'needs': [chip_dep]}
endforeach
