foreach topic : ['input', 'profile', 'screen']
  unit_tests += {'name': 'ctl_' + topic, 'sources': files('test_' + topic + '.c'), 'needs': [ctl_dep]}
endforeach
