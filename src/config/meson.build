config_dep = declare_dependency(include_directories: includes, dependencies: [chip_dep, libinih])
