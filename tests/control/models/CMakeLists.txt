overtake_add_tests(models
  SOURCES models_test.cpp
  LINK overtake::simulation)
