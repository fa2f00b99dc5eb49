cmake_minimum_required(VERSION 3.25)
project(consumer LANGUAGES CXX)

set(OVERTAKE_GIT_URL "" CACHE STRING "Build overtake from this repository, and not an installed one")
if(OVERTAKE_GIT_URL)
  include(FetchContent)
  FetchContent_Declare(overtake GIT_REPOSITORY ${OVERTAKE_GIT_URL} GIT_TAG HEAD)
  FetchContent_MakeAvailable(overtake)
else()
  find_package(overtake 0.1 REQUIRED)
endif()

add_executable(pass-a-car pass_a_car.cpp)
target_link_libraries(pass-a-car PRIVATE overtake::overtake)
