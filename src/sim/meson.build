sim_sources = files('chip.c', 'keys.c', 'model.c', 'wire.c')
sim_needs = []
