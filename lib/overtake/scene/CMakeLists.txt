overtake_add_layer(scene
  SOURCES
    metrics.cpp
    occupancy.cpp
    road.cpp
    route.cpp
    scene.cpp
    symmetry.cpp
    traffic.cpp
    trajectory.cpp
    vehicle.cpp
    world.cpp
  USES geometry)
