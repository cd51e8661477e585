scdoc = find_program('scdoc', native: true, required: false)

if scdoc.found()
  foreach page : ['ledkeyctl.1', 'ledkeyd.8', 'ledkeyd.ini.5']
    custom_target(
      page,
      input: page + '.scd',
      output: page,
      command: scdoc,
      feed: true,
      capture: true,
      install: true,
      install_dir: get_option('mandir') / 'man' + page.split('.')[-1],
    )
  endforeach
endif
