setup_sources = files(
  'advice.c',
  'console.c',
  'destination.c',
  'dialogue.c',
  'draft.c',
  'guess.c',
  'import.c',
  'learn.c',
  'light_test.c',
  'list.c',
  'output_role.c',
  'picture.c',
  'question_plan.c',
  'self_test.c',
  'test_report.c',
  'vfd_conf.c',
)
setup_needs = [base_dep, bus_dep, chip_dep, scan_dep, config_dep]
