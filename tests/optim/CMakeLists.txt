include(${PROJECT_SOURCE_DIR}/cmake/ipopt_peer.cmake)

overtake_add_tests(optim
  SOURCES
    solver_test.cpp
  LINK overtake::optim ipopt_peer)
