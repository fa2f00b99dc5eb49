overtake_add_tests(geometry
  SOURCES
    box_test.cpp
    reference_line_test.cpp
  LINK overtake::geometry)
