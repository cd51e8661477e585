sim_sources = files('chip.c', 'keypad.c', 'model.c', 'wire.c')
sim_needs = []
