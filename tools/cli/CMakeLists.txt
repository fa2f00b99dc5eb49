add_library(overtake_cli STATIC
  command.cpp
  describe.cpp
  output.cpp
  param_flags.cpp
  parse.cpp
  progress.cpp
  scene_flags.cpp
  scene_io.cpp
  session.cpp
)
overtake_set_options(overtake_cli)
target_include_directories(overtake_cli PUBLIC ..)
target_link_libraries(overtake_cli PUBLIC overtake::formats PRIVATE CLI11::CLI11 fmt::fmt)

add_library(overtake_cli_planning STATIC planning_flags.cpp)
overtake_set_options(overtake_cli_planning)
target_link_libraries(overtake_cli_planning PUBLIC overtake_cli overtake::planning overtake::study)

add_library(overtake_cli_lidar STATIC rig_flags.cpp)
overtake_set_options(overtake_cli_lidar)
target_link_libraries(overtake_cli_lidar PUBLIC overtake_cli overtake::simulation)
