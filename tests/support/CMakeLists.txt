add_library(test_support STATIC
  files.cpp
  shell.cpp
)
overtake_set_options(test_support)
target_include_directories(test_support PUBLIC ..)
target_link_libraries(test_support PUBLIC overtake::core)
target_compile_definitions(test_support PRIVATE
  OVERTAKE_SOURCE_DIR="${PROJECT_SOURCE_DIR}" OVERTAKE_BIN_DIR="${PROJECT_BINARY_DIR}/bin")
