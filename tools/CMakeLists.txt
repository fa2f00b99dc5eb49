find_package(CLI11 2.1 REQUIRED)

add_subdirectory(cli)
add_subdirectory(imports)
add_subdirectory(compare)
add_subdirectory(scans)

add_custom_target(tools)
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/man/man1 ${PROJECT_BINARY_DIR}/completions)

# overtake_add_tool(<name> [SOURCES ...] [LINK <libraries>...])
# The program bin/<name>, whose main is in <name>.cpp with underscores for hyphens. It writes its
# own man page and completion.
function(overtake_add_tool name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;LINK")
  string(REPLACE "-" "_" main ${name})
  add_executable(${name} ${main}.cpp ${arg_SOURCES})
  overtake_set_options(${name})
  target_link_libraries(${name} PRIVATE overtake_cli fmt::fmt ${arg_LINK})
  target_link_options(${name} PRIVATE LINKER:--as-needed)
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
  add_custom_command(TARGET ${name} POST_BUILD VERBATIM
    COMMAND ${name} --generate-man > ${PROJECT_BINARY_DIR}/man/man1/${name}.1
    COMMAND ${name} --generate-completion > ${PROJECT_BINARY_DIR}/completions/${name})
  add_dependencies(tools ${name})
  set_property(GLOBAL APPEND PROPERTY OVERTAKE_TOOLS ${name})
endfunction()

overtake_add_tool(plan-overtake LINK overtake_cli_planning)
overtake_add_tool(track-path LINK overtake_cli_planning)
overtake_add_tool(eval-path LINK overtake::evaluation overtake_import_tools)
overtake_add_tool(tune-planner LINK overtake_cli_planning overtake::evaluation)
overtake_add_tool(make-scene SOURCES imports/scene_source.cpp
  LINK overtake::simulation overtake::maps overtake_import_tools)
overtake_add_tool(pcd-filter LINK overtake_scan_tools)
overtake_add_tool(detect-obstacle LINK overtake_scan_tools)
overtake_add_tool(sim-lidar LINK overtake_cli_lidar)
overtake_add_tool(sim-drive LINK overtake_cli_lidar overtake_cli_planning)
overtake_add_tool(plot-path LINK overtake::report)
overtake_add_tool(compare-planners LINK overtake_cli_compare)
overtake_add_tool(bag-to-pcd LINK overtake::bag)
overtake_add_tool(export-path LINK overtake::evaluation overtake::maps)
