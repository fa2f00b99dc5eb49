overtake_add_tests(import
  SOURCES
    bag_test.cpp
    maps_test.cpp
    tables_test.cpp
    tools_test.cpp
  LINK overtake::bag overtake::control overtake::maps)
add_dependencies(import_tests
  bag-to-pcd detect-obstacle eval-path export-path make-scene pcd-filter plan-overtake track-path)
