subdir('connection')
subdir('discovery')

mqtt_sources = connection_sources + discovery_sources + files(
  'service/inbox.c',
  'service/key_feed.c',
  'service/leftovers.c',
  'service/outbox.c',
  'service/replay_guard.c',
  'service/service.c',
  'service/subscriber.c',
  'service/twin_watch.c',
  'topic.c',
)
mqtt_needs = [api_dep, libmosquitto, libssl, threads]
