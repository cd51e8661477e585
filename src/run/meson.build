run_sources = files('runner.c', 'shell.c')
run_needs = [config_dep]
