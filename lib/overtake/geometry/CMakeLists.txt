overtake_add_layer(geometry
  SOURCES box.cpp box_index.cpp dubins.cpp reference_line.cpp smoothing.cpp
  USES core)
