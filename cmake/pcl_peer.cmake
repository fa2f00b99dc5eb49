# PCL as the oracle of tests and the peer of benchmarks; the tools never link it. Its own package
# file would look for VTK, Qt and MPI as well, so the few parts that are needed are found directly.
include_guard(GLOBAL)

file(GLOB pcl_hints /usr/include/pcl-* /usr/local/include/pcl-*)
find_path(OVERTAKE_PCL_HEADERS pcl/point_cloud.h HINTS ${pcl_hints} REQUIRED)

add_library(pcl_headers INTERFACE)
target_include_directories(pcl_headers SYSTEM INTERFACE ${OVERTAKE_PCL_HEADERS})
target_link_libraries(pcl_headers INTERFACE Eigen3::Eigen)

foreach(part common filters io kdtree sample_consensus search segmentation)
  find_library(OVERTAKE_PCL_${part} pcl_${part} REQUIRED)
endforeach()

add_library(pcl_peer INTERFACE)
target_link_libraries(pcl_peer INTERFACE pcl_headers
  ${OVERTAKE_PCL_common} ${OVERTAKE_PCL_filters} ${OVERTAKE_PCL_kdtree}
  ${OVERTAKE_PCL_sample_consensus} ${OVERTAKE_PCL_search} ${OVERTAKE_PCL_segmentation})
