foreach topic : ['breaches', 'chip', 'keys', 'wire']
  unit_tests += {'name': 'sim_' + topic, 'sources': files('host.c', 'test_@0@.c'.format(topic)), 'needs': [sim_dep]}
endforeach
