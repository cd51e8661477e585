connection_sources = files(
  'backlog.c',
  'backoff.c',
  'client.c',
  'connection.c',
  'failure.c',
  'lookup.c',
  'session.c',
  'tls.c',
)
