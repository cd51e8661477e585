lowdown = find_program('lowdown', native: true, required: false)

man_pages = {
  'ledkeyctl.1': ['work LED and key panels from the command line', files('../ledkeyctl.md')],
  'ledkeyd.8': ['drive LED and key panels over MQTT', files('../installation.md')],
  'ledkeyd.ini.5': [
    'configuration and board files of ledkeyd',
    files('../configuration.md', '../sources.md', '../boards.md'),
  ],
}

if lowdown.found()
  foreach page, about : man_pages
    custom_target(
      page,
      input: about[1],
      output: page,
      command: [find_program('make_page.py'), lowdown, page, about[0], '@INPUT@'],
      capture: true,
      install: true,
      install_dir: get_option('mandir') / 'man' + page.split('.')[-1],
    )
  endforeach
endif
