connection_sources = files()
