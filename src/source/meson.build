source_sources = files(
  'json_tree.c',
  'reading.c',
  'sources.c',
)
source_needs = [base_dep, config_dep, libm]
