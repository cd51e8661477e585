# The libraries, from the pins up. Each folder sets NAME_sources and NAME_needs, and gets NAME_dep.
folders = ['base', 'sim', 'chip', 'bus', 'scan', 'config', 'source', 'panel', 'api']
folders += ['node', 'local', 'run', 'mqtt', 'setup']
foreach folder : folders
  subdir(folder)
  needs = get_variable(folder + '_needs')
  archive = static_library(
    folder,
    get_variable(folder + '_sources'),
    c_args: strict_args,
    include_directories: [include_directories(folder), includes],
    # src/ on the path would open each folder's private headers to the others.
    implicit_include_directories: false,
    dependencies: needs,
  )
  set_variable(
    folder + '_dep',
    declare_dependency(link_with: archive, include_directories: includes, dependencies: needs),
  )
endforeach

ledkey_run = executable(
  'ledkey-run',
  files('run/helper.c'),
  c_args: strict_args,
  implicit_include_directories: false,
  dependencies: run_dep,
  install: true,
  install_dir: get_option('libexecdir') / 'ledkey',
)

subdir('daemon')
subdir('ctl')
