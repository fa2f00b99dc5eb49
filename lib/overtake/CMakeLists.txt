# In order of dependence: a folder includes only folders above it.
add_subdirectory(core)
add_subdirectory(geometry)
add_subdirectory(optim)
add_subdirectory(scene)
add_subdirectory(cloud)
add_subdirectory(safety)
add_subdirectory(control)
add_subdirectory(formats)
