overtake_add_layer(core
  SOURCES error.cpp parallel.cpp params.cpp random.cpp range.cpp settings.cpp text.cpp units.cpp version.cpp
  PRIVATE Threads::Threads)
set_source_files_properties(version.cpp PROPERTIES
  COMPILE_DEFINITIONS OVERTAKE_VERSION="${PROJECT_VERSION}")
