overtake_add_tests(report
  SOURCES
    report_test.cpp
  LINK overtake::report)
add_dependencies(report_tests
  compare-planners make-scene plan-overtake plot-path sim-lidar track-path)
