discovery_sources = files()
