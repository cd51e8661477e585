ledkeyd = executable(
  'ledkeyd',
  files('daemon.c', 'engine.c', 'main.c', 'state_store.c', 'supervisor.c', 'time_slice.c'),
  c_args: strict_args,
  dependencies: [mqtt_dep, setup_dep],
  install: true,
)
