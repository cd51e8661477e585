executable('probe', 'probe.c', dependencies: [base_dep, libcjson, libmosquitto])
executable('baseline', 'baseline.c', dependencies: bus_dep)
executable('baseline_tm1637', 'baseline_tm1637.c', dependencies: bus_dep)
executable('floor', 'floor.c', dependencies: bus_dep)
