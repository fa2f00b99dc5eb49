# overtake_embed(<target> <file> <function>)
# Compiles a text file into the target as `std::string_view overtake::<function>()`. Editing the
# file configures and builds again.
function(overtake_embed target file function)
  file(READ ${file} content)
  set(source ${CMAKE_CURRENT_BINARY_DIR}/${function}.cpp)
  file(CONFIGURE OUTPUT ${source} @ONLY CONTENT [[
#include <string_view>
namespace overtake {
std::string_view @function@() { return R"embedded(@content@)embedded"; }
}  // namespace overtake
]])
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${file})
  target_sources(${target} PRIVATE ${source})
endfunction()
