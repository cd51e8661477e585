subdir('connection')
subdir('discovery')

mqtt_sources = connection_sources + discovery_sources + files('topic.c')
mqtt_needs = [panel_dep, scan_dep, libcjson, libmosquitto, libssl, threads]

mqtt_dep = declare_dependency(
  link_with: static_library(
    'mqtt',
    mqtt_sources,
    c_args: strict_args,
    include_directories: includes,
    dependencies: mqtt_needs,
  ),
  include_directories: includes,
  dependencies: mqtt_needs,
)
