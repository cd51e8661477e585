# Built on request, by tests/fuzz/run.
fuzz_targets = {
  'board': {'needs': [panel_dep]},
  'command': {'needs': [mqtt_dep]},
  'config': {
    'needs': [mqtt_dep],
    'link_args': [
      '-Wl,--wrap=file_read,--wrap=file_check,--wrap=time_format_check_locale,--wrap=getpwnam',
      '-Wl,--wrap=board_locate,--wrap=board_load',
    ],
  },
  'import': {'needs': [panel_dep, setup_dep]},
  'socket': {'needs': [local_dep]},
  'source': {'needs': [api_dep]},
  'state': {'needs': [mqtt_dep]},
}

if cc.get_id() == 'clang'
  foreach name, target : fuzz_targets
    executable(
      'fuzz_' + name,
      ['fuzz.c', 'fuzz_' + name + '.c'],
      dependencies: target['needs'],
      link_args: ['-fsanitize=fuzzer', target.get('link_args', [])],
      build_by_default: false,
    )
  endforeach
endif
