overtake_add_tests(sqp
  SOURCES model_test.cpp planner_test.cpp
  LINK overtake::simulation)
