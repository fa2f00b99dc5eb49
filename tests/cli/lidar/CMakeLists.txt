overtake_add_tests(lidar_tools
  SOURCES
    lidar_tools_test.cpp
  LINK overtake::formats)
add_dependencies(lidar_tools_tests detect-obstacle pcd-filter plan-overtake sim-lidar)
