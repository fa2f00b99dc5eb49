overtake_add_tests(study
  SOURCES
    compare_planners_test.cpp
    study_test.cpp
  LINK overtake::study)
add_dependencies(study_tests compare-planners eval-path make-scene plan-overtake sim-drive track-path)
