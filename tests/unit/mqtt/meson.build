unit_tests += {'name': 'backlog', 'sources': files('test_backlog.c'), 'needs': [mqtt_dep]}
unit_tests += {'name': 'backoff', 'sources': files('test_backoff.c'), 'needs': [mqtt_dep]}
unit_tests += {'name': 'discovery', 'sources': files('test_discovery.c'), 'needs': [mqtt_dep]}
foreach name : ['history', 'filters']
  unit_tests += {'name': name, 'sources': files(f'test_@name@.c'), 'needs': [mqtt_dep]}
endforeach
