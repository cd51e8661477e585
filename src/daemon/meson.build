# Apart, for the fuzzer.
state_file_dep = declare_dependency(
  link_with: static_library(
    'state_file',
    'state_file.c',
    c_args: strict_args,
    dependencies: mqtt_dep,
  ),
  dependencies: mqtt_dep,
)

ledkeyd = executable(
  'ledkeyd',
  files('daemon.c', 'engine.c', 'main.c', 'state_store.c', 'supervisor.c', 'time_slice.c'),
  c_args: strict_args,
  dependencies: [state_file_dep, setup_dep],
  install: true,
)
