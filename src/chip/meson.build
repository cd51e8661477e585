chip_sources = files('keys.c', 'table.c', 'tm1638.c')
chip_needs = [base_dep]
