subdir('boards')

examples_dir = get_option('datadir') / 'doc' / 'ledkey' / 'examples'
install_data('ledkeyd.ini', install_dir: examples_dir)
foreach folder : ['homeassistant', 'mosquitto']
  install_subdir(folder, install_dir: examples_dir)
endforeach

# install_data would overwrite the user's own file.
meson.add_install_script('install-config', files('ledkeyd.ini'), sysconfdir)
