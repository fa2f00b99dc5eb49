include(${PROJECT_SOURCE_DIR}/cmake/pcl_peer.cmake)

add_executable(pcl_chain pcl_chain.cpp)
target_link_libraries(pcl_chain PRIVATE pcl_peer)

# The same source with PCL's templates compiled into it. That takes minutes, so ask for it by name.
add_executable(pcl_chain_no_precompile EXCLUDE_FROM_ALL pcl_chain.cpp)
target_compile_definitions(pcl_chain_no_precompile PRIVATE PCL_NO_PRECOMPILE)
target_link_libraries(pcl_chain_no_precompile PRIVATE pcl_headers ${OVERTAKE_PCL_common} lz4)
set_target_properties(pcl_chain_no_precompile PROPERTIES EXPORT_COMPILE_COMMANDS OFF)

set_target_properties(pcl_chain pcl_chain_no_precompile PROPERTIES
  CXX_STANDARD 20 RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bench)

overtake_add_benchmark(lidar SOURCES lidar_bench.cpp LINK overtake::formats overtake::simulation)
target_compile_definitions(lidar_bench PRIVATE OVERTAKE_BUILD_DIR="${PROJECT_BINARY_DIR}")
add_dependencies(lidar_bench detect-obstacle pcd-filter pcl_chain)
