# overtake_embed(<target> <file>...)
# Compiles text files into the target: web/page.css becomes `std::string_view overtake::page_css()`.
# Editing one configures and builds again.
function(overtake_embed target)
  set(functions "")
  foreach(file IN LISTS ARGN)
    file(READ ${file} content)
    cmake_path(GET file FILENAME name)
    string(MAKE_C_IDENTIFIER ${name} name)
    string(APPEND functions
      "std::string_view ${name}() { return R\"embedded(${content})embedded\"; }\n")
  endforeach()
  set(source ${CMAKE_CURRENT_BINARY_DIR}/${target}_embedded.cpp)
  file(CONFIGURE OUTPUT ${source} @ONLY CONTENT
    "#include <string_view>\nnamespace overtake {\n@functions@}\n")
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${ARGN})
  target_sources(${target} PRIVATE ${source})
endfunction()
