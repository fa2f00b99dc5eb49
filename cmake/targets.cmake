# The project's own compiler settings. They are private, so nothing leaks into a consumer's build.
function(overtake_set_options target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  # Designated initialisers leave members at their defaults on purpose. Fused multiply-add is off
  # so that results do not depend on the processor.
  target_compile_options(${target} PRIVATE
    -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion -Wold-style-cast
    -Wnon-virtual-dtor -Woverloaded-virtual -Wno-missing-field-initializers
    -ffp-contract=off -fno-math-errno
    # GCC 12 sees an overlap that is not there in "text" + std::string (its bug 105651).
    $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>
    $<$<BOOL:${OVERTAKE_WERROR}>:-Werror>)
endfunction()

# overtake_add_layer(<name> SOURCES ... [USES <layers>...] [PRIVATE <libraries>...])
# One folder of lib/overtake as the target overtake::<name>. A layer can use only the layers that
# were added before it.
function(overtake_add_layer name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;USES;PRIVATE")
  add_library(overtake_${name} STATIC ${arg_SOURCES})
  add_library(overtake::${name} ALIAS overtake_${name})
  set_target_properties(overtake_${name} PROPERTIES EXPORT_NAME ${name})
  set_property(GLOBAL APPEND PROPERTY OVERTAKE_LAYERS overtake_${name})
  overtake_set_options(overtake_${name})
  target_include_directories(overtake_${name} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/lib>)
  foreach(layer IN LISTS arg_USES)
    if(NOT TARGET overtake::${layer})
      message(FATAL_ERROR "${name} uses ${layer}, which does not come before it")
    endif()
    target_link_libraries(overtake_${name} PUBLIC overtake::${layer})
  endforeach()
  target_link_libraries(overtake_${name} PRIVATE fmt::fmt ${arg_PRIVATE})
endfunction()
