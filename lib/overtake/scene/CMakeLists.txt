overtake_add_layer(scene
  SOURCES
    metrics.cpp
    road.cpp
    route.cpp
    scene.cpp
    traffic.cpp
    vehicle.cpp
    world.cpp
  USES geometry)
