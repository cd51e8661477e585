project(
  'ledkey',
  'c',
  version: '1.2.0',
  license: 'MIT',
  meson_version: '>= 1.0.0',
  default_options: ['c_std=c11', 'warning_level=2', 'buildtype=debugoptimized'],
)

cc = meson.get_compiler('c')

datadir = get_option('prefix') / get_option('datadir') / 'ledkey'
sysconfdir = get_option('prefix') / get_option('sysconfdir') / 'ledkey'

build_config = configuration_data()
build_config.set_quoted('LEDKEY_VERSION', meson.project_version())
build_config.set_quoted('LEDKEY_DATA_DIR', datadir)
build_config.set_quoted('LEDKEY_CONFIG_DIR', sysconfdir)
build_config.set_quoted('LEDKEY_CONFIG_FILE', sysconfdir / 'ledkeyd.ini')
configure_file(output: 'build_config.h', configuration: build_config)

add_project_arguments('-D_GNU_SOURCE', language: 'c')

# Clocks must work after 2038 on 32-bit hosts. No time_t passes between us and a library but libc.
if cc.sizeof('long') == 4
  add_project_arguments('-D_TIME_BITS=64', '-D_FILE_OFFSET_BITS=64', language: 'c')
endif

# For src/ and include/; scripts/lint makes them errors.
strict_args = [
  '-Wconversion',
  '-Wshadow',
  '-Wformat=2',
  '-Wmissing-prototypes',
  '-Wstrict-prototypes',
  '-Wvla',
]
includes = include_directories('.', 'include')

libcjson = dependency('libcjson')
libgpiod = dependency('libgpiod', version: '>= 1.6')
libm = cc.find_library('m')
libmosquitto = dependency('libmosquitto', version: '>= 2.0')
libpcre2 = dependency('libpcre2-8', version: '>= 10.36')
libssl = dependency('openssl', version: '>= 3.0')
libsystemd = dependency('libsystemd')
threads = dependency('threads')

subdir('src')
subdir('conf')
subdir('systemd')
subdir('docs/man')

if get_option('tests').allowed()
  subdir('tests')
endif
