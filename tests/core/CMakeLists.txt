overtake_add_tests(core
  SOURCES
    core_test.cpp
  LINK overtake::core)
