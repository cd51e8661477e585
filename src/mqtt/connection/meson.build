connection_sources = files(
  'backoff.c',
  'client.c',
  'connection.c',
  'failure.c',
  'lookup.c',
  'outbox.c',
  'session.c',
  'settings.c',
  'tcp.c',
  'tls.c',
  'traffic.c',
)
