# overtake_public_headers(<variable>)
# The headers to install, below lib/overtake: the public API, which is named here and keeps its
# names and meaning from release to release, and all that it includes.
function(overtake_public_headers variable)
  set(pending
    cloud/filter_chain.hpp
    cloud/filters.hpp
    cloud/ground.hpp
    control/controller.hpp
    control/tracking.hpp
    core/error.hpp
    core/version.hpp
    evaluation/evaluate.hpp
    evaluation/tuning.hpp
    formats/bag/cloud_frames.hpp
    formats/cloud_reader.hpp
    formats/json_stream.hpp
    formats/maps/import.hpp
    formats/param_file.hpp
    formats/path_export.hpp
    formats/pcd.hpp
    formats/scene_json.hpp
    perception/detector.hpp
    perception/perceiver.hpp
    planning/plan_overtake.hpp
    planning/rehearsal.hpp
    report/plot.hpp
    safety/check.hpp
    simulation/drive.hpp
    simulation/examples.hpp
    simulation/lidar.hpp
    simulation/random_scenes.hpp
  )
  set(found)
  while(pending)
    list(POP_FRONT pending header)
    if(NOT header IN_LIST found)
      list(APPEND found ${header})
      file(STRINGS ${PROJECT_SOURCE_DIR}/lib/overtake/${header} includes REGEX "^#include \"")
      list(TRANSFORM includes REPLACE "^#include \"overtake/([^\"]+)\".*" "\\1")
      list(APPEND pending ${includes})
    endif()
  endwhile()
  set(${variable} ${found} PARENT_SCOPE)
endfunction()
