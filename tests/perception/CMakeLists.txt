overtake_add_tests(perception
  SOURCES
    detection_test.cpp
    tracking_test.cpp
  LINK overtake::formats overtake::simulation)
