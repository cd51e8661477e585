# world.c and broker.c stand in for base/clock.c, base/timer.c, base/log.c and mqtt/connection/.
wrapped = []
foreach symbol : ['scanner_new', 'scanner_submit', 'scanner_next_event', 'fsync']
  wrapped += '-Wl,--wrap=' + symbol
endforeach

foreach name : ['edits', 'interruptions', 'missing_answers', 'replays']
  unit_tests += {
    'name': name,
    'sources': files('broker.c', f'test_@name@.c', 'world.c'),
    'needs': [daemon_dep, declare_dependency(link_args: wrapped)],
  }
endforeach
