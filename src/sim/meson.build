sim_sources = files('chip.c', 'keypad.c', 'model.c', 'wire.c')

sim_dep = declare_dependency(
  link_with: static_library('sim', sim_sources, c_args: strict_args, include_directories: includes),
  include_directories: includes,
)
