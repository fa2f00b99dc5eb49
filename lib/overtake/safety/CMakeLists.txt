overtake_add_layer(safety
  SOURCES
    check.cpp
    clearance.cpp
    edges.cpp
    limits.cpp
    motion.cpp
    sweep.cpp
  USES scene)
