local_sources = files('address.c', 'protocol.c', 'server.c')
local_needs = [node_dep]
