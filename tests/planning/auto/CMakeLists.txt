overtake_add_tests(auto
  SOURCES auto_test.cpp
  LINK overtake::simulation)
