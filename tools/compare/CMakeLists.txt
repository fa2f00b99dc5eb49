add_library(overtake_cli_compare STATIC
  descriptor.cpp
  external_process.cpp
  inputs.cpp
  journal.cpp
  options.cpp
  run_cases.cpp
  spool.cpp
  workers.cpp
)
overtake_set_options(overtake_cli_compare)
target_link_libraries(overtake_cli_compare
  PUBLIC overtake_cli overtake::report overtake::study
  PRIVATE fmt::fmt)
