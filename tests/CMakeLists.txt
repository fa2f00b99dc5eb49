find_package(GTest REQUIRED)
include(GoogleTest)

# overtake_add_tests(<name> SOURCES ... [LINK <libraries>...])
# One test program, <name>_tests, for one folder.
function(overtake_add_tests name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;LINK")
  add_executable(${name}_tests ${arg_SOURCES})
  overtake_set_options(${name}_tests)
  # The time goes into the library. The tests themselves only need to compile quickly.
  target_compile_options(${name}_tests PRIVATE -O0)
  target_link_libraries(${name}_tests PRIVATE test_support GTest::gtest_main fmt::fmt ${arg_LINK})
  set_target_properties(${name}_tests PROPERTIES
    RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
  gtest_discover_tests(${name}_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60
    TEST_PREFIX ${name}.)
endfunction()

add_subdirectory(support)

add_subdirectory(core)
add_subdirectory(geometry)
add_subdirectory(scene)
add_subdirectory(safety)
add_subdirectory(evaluation/metrics)
add_subdirectory(cloud)
add_subdirectory(perception)
add_subdirectory(cli/lidar)
add_subdirectory(optim)
add_subdirectory(control/nmpc)
add_subdirectory(planning/sqp)
add_subdirectory(control/models)
add_subdirectory(planning/shuttle)
add_subdirectory(evaluation/tuning)
add_subdirectory(planning/moving)
add_subdirectory(import)
add_subdirectory(study)
add_subdirectory(report)
