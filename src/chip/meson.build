chip_sources = files('commands.c', 'keys.c', 'table.c')
chip_needs = [base_dep]

chip_dep = declare_dependency(
  link_with: static_library(
    'chip',
    chip_sources,
    c_args: strict_args,
    include_directories: includes,
    dependencies: chip_needs,
  ),
  include_directories: includes,
  dependencies: chip_needs,
)
