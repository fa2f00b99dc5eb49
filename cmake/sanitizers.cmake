# What OVERTAKE_SANITIZE does. Any finding ends the program, and the standard library checks its
# indices and optionals too. The flags hold for the whole build, as the sanitizers need.
add_compile_options(-fsanitize=${OVERTAKE_SANITIZE} -fno-sanitize-recover=all
  -fno-omit-frame-pointer -O1 -g1)
add_compile_definitions(_GLIBCXX_ASSERTIONS OVERTAKE_SANITIZED)
add_link_options(-fsanitize=${OVERTAKE_SANITIZE})

# No compiler cache has seen such a build, so the common headers are compiled once: for the product,
# and for the tests, which are not optimised.
set(common_headers <algorithm> <array> <cmath> <functional> <map> <memory> <optional> <span>
  <stdexcept> <string> <vector> <fmt/core.h>)
file(CONFIGURE OUTPUT empty.cpp CONTENT "")
foreach(headers product_headers test_headers)
  add_library(${headers} OBJECT EXCLUDE_FROM_ALL ${PROJECT_BINARY_DIR}/empty.cpp)
  overtake_set_options(${headers})
  target_link_libraries(${headers} PRIVATE fmt::fmt)
  target_precompile_headers(${headers} PRIVATE ${common_headers})
endforeach()
target_compile_options(test_headers PRIVATE -O0)
target_compile_definitions(test_headers PRIVATE GTEST_HAS_PTHREAD=1)  # As GTest's own target has it.
target_precompile_headers(test_headers PRIVATE <gtest/gtest.h>)

function(overtake_use_precompiled_headers directory)
  get_directory_property(targets DIRECTORY ${directory} BUILDSYSTEM_TARGETS)
  foreach(target IN LISTS targets)
    get_target_property(type ${target} TYPE)
    if(target MATCHES "_tests$")
      target_precompile_headers(${target} REUSE_FROM test_headers)
    elseif(type MATCHES "STATIC_LIBRARY|EXECUTABLE" AND NOT directory MATCHES "/tests(/|$)")
      target_precompile_headers(${target} REUSE_FROM product_headers)
    endif()
  endforeach()
  get_directory_property(children DIRECTORY ${directory} SUBDIRECTORIES)
  foreach(child IN LISTS children)
    overtake_use_precompiled_headers(${child})
  endforeach()
endfunction()
cmake_language(DEFER CALL overtake_use_precompiled_headers ${PROJECT_SOURCE_DIR})
