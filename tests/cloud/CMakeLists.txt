include(${PROJECT_SOURCE_DIR}/cmake/pcl_peer.cmake)

overtake_add_tests(cloud
  SOURCES
    filters_test.cpp
    formats_test.cpp
    pcl_oracle.cpp
  LINK overtake::formats overtake::simulation pcl_peer ${OVERTAKE_PCL_io})
