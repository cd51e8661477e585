# Under the prefix: systemd and udev search both /usr/lib and /usr/local/lib.
configure_file(
  input: 'ledkeyd.service.in',
  output: 'ledkeyd.service',
  configuration: {'bindir': get_option('prefix') / get_option('bindir')},
  install_dir: 'lib/systemd/system',
)
configure_file(
  input: 'ledkey-run@.service.in',
  output: 'ledkey-run@.service',
  configuration: {'libexecdir': get_option('prefix') / get_option('libexecdir')},
  install_dir: 'lib/systemd/system',
)
install_data('ledkey-run.socket', 'ledkey-unbind@.service', install_dir: 'lib/systemd/system')
install_data('ledkey.sysusers', rename: 'ledkey.conf', install_dir: 'lib/sysusers.d')
install_data('60-ledkey.rules', install_dir: 'lib/udev/rules.d')
