subdir('connection')
subdir('discovery')

mqtt_sources = connection_sources + discovery_sources + files(
  'command/command.c',
  'command/content.c',
  'command/leds.c',
  'command/light.c',
  'command/sim.c',
  'json.c',
  'led_words.c',
  'page_value.c',
  'report.c',
  'service/inbox.c',
  'service/key_feed.c',
  'service/leftovers.c',
  'service/outbox.c',
  'service/page_feed.c',
  'service/replay_guard.c',
  'service/service.c',
  'service/subscriber.c',
  'service/twin_watch.c',
  'topic.c',
)
mqtt_needs = [panel_dep, scan_dep, libcjson, libmosquitto, libssl, threads]
