foreach topic : ['ages', 'host', 'json', 'rates', 'values']
  unit_tests += {'name': 'source_' + topic, 'sources': files('test_' + topic + '.c'), 'needs': [source_dep]}
endforeach
