overtake_add_tests(scene
  SOURCES scene_test.cpp
  LINK overtake::simulation overtake::formats)
