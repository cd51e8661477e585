node_sources = files('events.c', 'inbox.c', 'node.c', 'outbox.c')
node_needs = [api_dep]
