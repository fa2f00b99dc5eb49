overtake_add_tests(pipeline SOURCES pipeline_test.cpp)
add_dependencies(pipeline_tests eval-path make-scene plan-overtake track-path)
