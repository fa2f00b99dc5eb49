overtake_add_layer(cloud
  SOURCES
    filter_chain.cpp
    filters.cpp
    ground.cpp
    ground_ring.cpp
    ground_surface.cpp
    plane.cpp
    point_cloud.cpp
    point_tree.cpp
    point_tree_nearest.cpp
    polar_grid.cpp
    pose_track.cpp
    rig.cpp
    transform.cpp
  USES geometry)
