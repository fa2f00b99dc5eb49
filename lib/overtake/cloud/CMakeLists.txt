overtake_add_layer(cloud
  SOURCES filters.cpp point_cloud.cpp point_tree.cpp pose_track.cpp transform.cpp
  USES geometry)
