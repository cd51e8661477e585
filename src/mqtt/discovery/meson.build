discovery_sources = files('component.c', 'device.c', 'discovery.c')
