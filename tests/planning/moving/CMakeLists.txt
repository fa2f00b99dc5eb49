overtake_add_tests(moving
  SOURCES manoeuvres_test.cpp papers_test.cpp tentacles_test.cpp
  LINK overtake::formats overtake::simulation)
