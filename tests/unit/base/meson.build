unit_tests += {'name': 'base', 'sources': files('test_base.c'), 'needs': [base_dep]}
