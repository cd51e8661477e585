unit_tests += {'name': 'backlog', 'sources': files('test_backlog.c'), 'needs': [mqtt_dep]}
unit_tests += {'name': 'backoff', 'sources': files('test_backoff.c'), 'needs': [mqtt_dep]}
