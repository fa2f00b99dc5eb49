overtake_add_layer(cloud
  SOURCES point_cloud.cpp pose_track.cpp transform.cpp
  USES geometry)
