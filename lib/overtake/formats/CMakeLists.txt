overtake_add_layer(formats
  SOURCES
    byte_stream.cpp
  USES
    scene
  PRIVATE
    nlohmann_json::nlohmann_json
)
