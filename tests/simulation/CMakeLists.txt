overtake_add_tests(simulation
  SOURCES drive_test.cpp
  LINK overtake::simulation)
add_dependencies(simulation_tests make-scene sim-drive eval-path)
