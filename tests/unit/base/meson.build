unit_tests += {'name': 'base', 'sources': files('test_base.c'), 'needs': [base_dep]}
unit_tests += {'name': 'base_times', 'sources': files('test_times.c'), 'needs': [base_dep]}
unit_tests += {'name': 'base_locale', 'sources': files('test_locale.c'), 'needs': [base_dep]}
