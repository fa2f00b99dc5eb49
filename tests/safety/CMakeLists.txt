overtake_add_tests(safety
  SOURCES safety_test.cpp
  LINK overtake::safety overtake::formats)
