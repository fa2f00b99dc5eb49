# The target ipopt_peer: Ipopt as the tests' oracle and the benchmarks' peer. No tool links it.
include_guard(GLOBAL)
find_package(PkgConfig REQUIRED)
pkg_check_modules(Ipopt REQUIRED IMPORTED_TARGET GLOBAL ipopt)

add_library(ipopt_peer STATIC ${PROJECT_SOURCE_DIR}/tests/optim/ipopt_peer.cpp)
overtake_set_options(ipopt_peer)
target_include_directories(ipopt_peer PUBLIC ${PROJECT_SOURCE_DIR}/tests)
target_link_libraries(ipopt_peer PUBLIC overtake::optim PRIVATE PkgConfig::Ipopt)
