overtake_add_layer(evaluation
  SOURCES
    evaluate.cpp
    overhang.cpp
    passing.cpp
  USES
    planning
)
