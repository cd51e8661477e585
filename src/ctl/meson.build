ctl_sources = files(
  'arguments.c',
  'commands.c',
  'directory.c',
  'feed.c',
  'fields.c',
  'forget.c',
  'keys.c',
  'lines.c',
  'options.c',
  'output.c',
  'press.c',
  'profile.c',
  'remote.c',
  'report.c',
  'socket_link.c',
  'target.c',
  'values.c',
  'view/canvas.c',
  'view/face.c',
  'view/key_presses.c',
  'view/scene.c',
  'view/screen.c',
  'view/terminal.c',
  'view/view.c',
)
ctl_needs = [base_dep, config_dep, panel_dep, local_dep, mqtt_dep, libm]

ctl_dep = declare_dependency(
  link_with: static_library(
    'ctl',
    ctl_sources,
    c_args: strict_args,
    include_directories: includes,
    dependencies: ctl_needs,
  ),
  include_directories: [includes, include_directories('.')],
  dependencies: ctl_needs,
)

executable('ledkeyctl', 'main.c', c_args: strict_args, dependencies: ctl_dep, install: true)

install_data(
  'completion/ledkeyctl',
  'completion/ledkeyd',
  install_dir: get_option('datadir') / 'bash-completion' / 'completions',
)
