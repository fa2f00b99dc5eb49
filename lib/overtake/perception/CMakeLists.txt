overtake_add_layer(perception
  SOURCES
    box_fit.cpp
    camera.cpp
    clusters.cpp
    columns.cpp
    detection.cpp
    detector.cpp
    perceiver.cpp
    track_motion.cpp
    tracker.cpp
  USES cloud scene)
