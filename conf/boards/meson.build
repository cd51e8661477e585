# Copied into the build tree too, where programs that are not installed look for them. Unlike
# fs.copyfile, this has them there whichever target is built.
foreach board : [
  'led-key',
  'lkm1638',
  'lkm1638-green-first',
  'qyf',
  'qyf-v1',
  'tanix-tx3-mini',
  'tm1637-4',
  'tm1637-6',
  'tm1637-6-keys',
  'tm1637-clock',
  'tm1640-16',
  'tm1650-4',
  'x96-max',
]
  configure_file(
    input: board + '.ini',
    output: board + '.ini',
    command: ['cp', '@INPUT@', '@OUTPUT@'],
    install_dir: datadir / 'boards',
    install_mode: 'rw-r--r--',
  )
endforeach
