unit_tests += {'name': 'setup_survey', 'sources': files('test_survey.c'), 'needs': [setup_dep]}
unit_tests += {
  'name': 'setup_self_test',
  'sources': files('test_self_test.c'),
  'needs': [setup_dep, declare_dependency(link_args: '-Wl,--wrap=scanner_submit')],
}
