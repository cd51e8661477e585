cmocka = dependency('cmocka', required: get_option('tests'))
if cmocka.found()
  subdir('unit')
  subdir('bench')
endif
subdir('fuzz')

# The tests build these as they need them. This target puts them before clang-tidy.
static_library(
  'shims',
  files(
    'harness/shims/faulty_fsync.c',
    'harness/shims/no_jitter.c',
    'harness/shims/resolver.c',
    'harness/shims/slow_files.c',
  ),
  build_by_default: false,
)
