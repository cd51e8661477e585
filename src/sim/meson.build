sim_sources = files('chip.c', 'keys.c', 'model.c', 'three_wire.c', 'wire.c')
sim_needs = []
