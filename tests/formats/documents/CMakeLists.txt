find_package(valijson REQUIRED)

overtake_add_tests(documents
  SOURCES json_test.cpp schema_test.cpp
  LINK overtake::formats nlohmann_json::nlohmann_json valijson)
add_dependencies(documents_tests
  compare-planners detect-obstacle eval-path make-scene plan-overtake sim-drive track-path tune-planner)
