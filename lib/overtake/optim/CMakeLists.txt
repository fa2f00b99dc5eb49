overtake_add_layer(optim
  SOURCES riccati.cpp sqp.cpp stage_qp.cpp
  USES core
  PRIVATE Eigen3::Eigen)
