unit_tests += {'name': 'setup_question_plan', 'sources': files('test_question_plan.c'), 'needs': [setup_dep]}
unit_tests += {
  'name': 'setup_self_test',
  'sources': files('test_self_test.c'),
  'needs': [setup_dep, declare_dependency(link_args: '-Wl,--wrap=scanner_submit')],
}
