subdir('connection')
subdir('discovery')

mqtt_sources = connection_sources + discovery_sources + files(
  'history.c',
  'service/memory.c',
  'service/service.c',
  'service/twin_watch.c',
  'subscriptions.c',
  'topic.c',
)
mqtt_needs = [node_dep, libmosquitto, libssl, threads]
