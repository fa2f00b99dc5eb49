overtake_add_tests(tuning
  SOURCES tuning_test.cpp
  LINK overtake::simulation)
if(OVERTAKE_BUILD_TOOLS)
  add_dependencies(tuning_tests make-scene plan-overtake track-path eval-path tune-planner)
endif()
