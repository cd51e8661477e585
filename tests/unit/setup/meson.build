unit_tests += {'name': 'setup_survey', 'sources': files('test_survey.c'), 'needs': [setup_dep]}
