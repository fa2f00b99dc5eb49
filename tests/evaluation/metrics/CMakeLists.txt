overtake_add_tests(metrics
  SOURCES metrics_test.cpp
  LINK overtake::evaluation overtake::formats)
