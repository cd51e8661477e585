chip_sources = files('commands.c', 'keys.c', 'table.c')
chip_needs = [base_dep]
