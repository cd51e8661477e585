executable('probe', 'probe.c', dependencies: [base_dep, libcjson, libmosquitto])
executable('baseline', 'baseline.c', dependencies: bus_dep)
executable('sleeper', 'sleeper.c', dependencies: base_dep)
