overtake_add_layer(optim
  SOURCES genetic.cpp riccati.cpp sqp.cpp stage_qp.cpp
  USES core
  PRIVATE $<BUILD_INTERFACE:Eigen3::Eigen>)
