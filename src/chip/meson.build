chip_sources = files('frame.c', 'keys.c', 'table.c', 'tm1638.c', 'tm1650.c')
chip_needs = [base_dep]
