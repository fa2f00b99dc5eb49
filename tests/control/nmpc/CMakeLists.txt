overtake_add_tests(nmpc
  SOURCES nmpc_test.cpp
  LINK overtake::control ipopt_peer)
