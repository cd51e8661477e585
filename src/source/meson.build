source_sources = files(
  'conversion.c',
  'host.c',
  'json_tree.c',
  'poller.c',
  'reading.c',
  'sources.c',
)
source_needs = [base_dep, config_dep, libm]
