include(${PROJECT_SOURCE_DIR}/cmake/ompl_peer.cmake)

overtake_add_tests(shuttle
  SOURCES planners_test.cpp
  LINK overtake::simulation ompl_peer)
