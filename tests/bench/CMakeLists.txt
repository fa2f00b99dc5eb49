find_package(benchmark REQUIRED)
include(${PROJECT_SOURCE_DIR}/cmake/ipopt_peer.cmake)
include(${PROJECT_SOURCE_DIR}/cmake/ompl_peer.cmake)

# overtake_add_benchmark(<name> SOURCES ... [LINK <libraries>...])
# The program bench/<name>_bench in the build folder.
function(overtake_add_benchmark name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;LINK")
  add_executable(${name}_bench ${arg_SOURCES})
  overtake_set_options(${name}_bench)
  target_include_directories(${name}_bench PRIVATE ${PROJECT_SOURCE_DIR}/tests)
  target_link_libraries(${name}_bench PRIVATE benchmark::benchmark_main fmt::fmt ${arg_LINK})
  set_target_properties(${name}_bench PROPERTIES
    RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bench)
endfunction()

overtake_add_benchmark(nmpc SOURCES nmpc_bench.cpp LINK overtake::control ipopt_peer)
overtake_add_benchmark(sqp SOURCES sqp_bench.cpp LINK overtake::simulation ipopt_peer)
overtake_add_benchmark(pipeline SOURCES pipeline_bench.cpp
  LINK overtake::simulation overtake::formats nlohmann_json::nlohmann_json)
target_compile_definitions(pipeline_bench PRIVATE OVERTAKE_BUILD_DIR="${PROJECT_BINARY_DIR}")
add_dependencies(pipeline_bench eval-path make-scene plan-overtake track-path)
add_subdirectory(lidar)
overtake_add_benchmark(hybrid_astar SOURCES hybrid_astar_bench.cpp LINK overtake::simulation ompl_peer)
overtake_add_benchmark(moving SOURCES moving_bench.cpp LINK overtake::simulation)
overtake_add_benchmark(auto SOURCES auto_bench.cpp LINK overtake::simulation overtake::formats)
