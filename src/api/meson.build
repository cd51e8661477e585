api_sources = files(
  'command.c',
  'command_content.c',
  'command_sim.c',
  'json.c',
  'report.c',
  'state_file.c',
)
api_needs = [panel_dep, scan_dep, libcjson]
