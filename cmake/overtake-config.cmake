include(CMakeFindDependencyMacro)
include(${CMAKE_CURRENT_LIST_DIR}/overtake-targets.cmake)

# The libraries are static, so what they use must be found again.
find_dependency(fmt 9)
find_dependency(liblzf)
find_dependency(Threads)

find_dependency(BZip2)
find_dependency(PkgConfig)
find_dependency(pugixml)
find_dependency(SQLite3 3.36)
find_dependency(yaml-cpp)
find_dependency(ZLIB)
pkg_check_modules(geographiclib REQUIRED QUIET IMPORTED_TARGET geographiclib)
pkg_check_modules(lz4 REQUIRED QUIET IMPORTED_TARGET liblz4)
pkg_check_modules(zstd REQUIRED QUIET IMPORTED_TARGET libzstd)
