cmake_minimum_required(VERSION 3.25)
project(overtake VERSION 0.1.0 LANGUAGES CXX
        DESCRIPTION "From a lidar scan to a planned, driven and scored overtake")

option(OVERTAKE_BUILD_TOOLS "Build the command-line tools" ${PROJECT_IS_TOP_LEVEL})
option(OVERTAKE_BUILD_TESTS "Build the tests" OFF)
option(OVERTAKE_BUILD_BENCHMARKS "Build the benchmarks and their peers" OFF)
option(OVERTAKE_INSTALL "Make the rules to install and package" ${PROJECT_IS_TOP_LEVEL})
option(OVERTAKE_WERROR "Treat warnings as errors" OFF)
set(OVERTAKE_SANITIZE "" CACHE STRING "Sanitizers to build with: address,undefined or thread")

if(PROJECT_IS_TOP_LEVEL)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  endif()
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  set(CMAKE_CXX_EXTENSIONS OFF)
endif()

include(GNUInstallDirs)
include(cmake/targets.cmake)

find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(fmt 9 REQUIRED)
find_package(liblzf REQUIRED)
find_package(nlohmann_json 3.11 REQUIRED)
find_package(Threads REQUIRED)

# For recordings and maps.
find_package(BZip2 REQUIRED)
find_package(PkgConfig REQUIRED)
find_package(pugixml REQUIRED)
find_package(SQLite3 3.36 REQUIRED)
find_package(yaml-cpp REQUIRED)
find_package(ZLIB REQUIRED)
pkg_check_modules(geographiclib REQUIRED IMPORTED_TARGET geographiclib)
pkg_check_modules(lz4 REQUIRED IMPORTED_TARGET liblz4)
pkg_check_modules(zstd REQUIRED IMPORTED_TARGET libzstd)

if(OVERTAKE_SANITIZE)
  include(cmake/sanitizers.cmake)
endif()

add_subdirectory(lib/overtake)

# overtake::overtake is every layer.
get_property(layers GLOBAL PROPERTY OVERTAKE_LAYERS)
add_library(overtake INTERFACE)
add_library(overtake::overtake ALIAS overtake)
target_link_libraries(overtake INTERFACE ${layers})

if(OVERTAKE_BUILD_TOOLS)
  add_subdirectory(tools)
endif()
if(OVERTAKE_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(OVERTAKE_BUILD_BENCHMARKS)
  add_subdirectory(tests/bench)
endif()
if(OVERTAKE_INSTALL)
  include(cmake/install.cmake)
endif()
