scan_dep = declare_dependency(include_directories: includes, dependencies: [bus_dep, chip_dep, threads])
