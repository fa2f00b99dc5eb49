overtake_add_layer(simulation
  SOURCES
    everyday_examples.cpp
    examples.cpp
    scene_builder.cpp
  USES
    evaluation
)
