overtake_add_tests(promise
  SOURCES pitfalls_test.cpp promise_test.cpp
  LINK overtake::simulation overtake::formats)
