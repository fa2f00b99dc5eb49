add_library(overtake_scan_tools STATIC camera_input.cpp frame_placer.cpp scan_input.cpp)
overtake_set_options(overtake_scan_tools)
target_link_libraries(overtake_scan_tools PUBLIC overtake_cli overtake::perception PRIVATE fmt::fmt)
