# A library, so that a test can run the daemon on made-up time.
daemon_dep = declare_dependency(
  link_with: static_library(
    'daemon',
    files('daemon.c', 'state_saver.c'),
    c_args: strict_args,
    dependencies: [local_dep, mqtt_dep, run_dep],
  ),
  include_directories: include_directories('.'),
  dependencies: [local_dep, mqtt_dep, run_dep],
)

ledkeyd = executable(
  'ledkeyd',
  files('main.c'),
  c_args: strict_args,
  dependencies: [daemon_dep, setup_dep],
  install: true,
)
