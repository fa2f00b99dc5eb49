# OMPL, as the oracle in tests and the peer in benchmarks.
if(NOT TARGET ompl_peer)
  find_package(ompl REQUIRED)
  add_library(ompl_peer INTERFACE)
  target_include_directories(ompl_peer SYSTEM INTERFACE ${OMPL_INCLUDE_DIRS})
  target_link_libraries(ompl_peer INTERFACE ${OMPL_LIBRARIES} Eigen3::Eigen)
endif()
