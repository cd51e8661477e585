setup_dep = declare_dependency(include_directories: includes, dependencies: [panel_dep, scan_dep])
