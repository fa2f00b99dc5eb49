# cmake --install and CPack. The component `tools` is for users, and `dev` for programmers.
include(CMakePackageConfigHelpers)
include(${CMAKE_CURRENT_LIST_DIR}/public_headers.cmake)

get_property(layers GLOBAL PROPERTY OVERTAKE_LAYERS)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/overtake)
install(TARGETS overtake ${layers} EXPORT overtake-targets COMPONENT dev
  INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(EXPORT overtake-targets NAMESPACE overtake:: DESTINATION ${package_dir} COMPONENT dev)
write_basic_package_version_file(overtake-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES cmake/overtake-config.cmake ${PROJECT_BINARY_DIR}/overtake-config-version.cmake
  DESTINATION ${package_dir} COMPONENT dev)

overtake_public_headers(headers)
foreach(header IN LISTS headers)
  cmake_path(GET header PARENT_PATH folder)
  install(FILES lib/overtake/${header}
    DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/overtake/${folder} COMPONENT dev)
endforeach()

get_property(tools GLOBAL PROPERTY OVERTAKE_TOOLS)
foreach(tool IN LISTS tools)
  install(TARGETS ${tool} COMPONENT tools)
  install(FILES ${PROJECT_BINARY_DIR}/man/man1/${tool}.1
    DESTINATION ${CMAKE_INSTALL_MANDIR}/man1 COMPONENT tools)
  install(FILES ${PROJECT_BINARY_DIR}/completions/${tool}
    DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions COMPONENT tools)
endforeach()
install(DIRECTORY data examples schemas USE_SOURCE_PERMISSIONS
  DESTINATION ${CMAKE_INSTALL_DATADIR}/overtake COMPONENT tools)
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR} COMPONENT tools)
install(FILES README.md DESTINATION ${CMAKE_INSTALL_DOCDIR} COMPONENT tools OPTIONAL)

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_CONTACT "The overtake project" CACHE STRING "The packages' maintainer")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEB_COMPONENT_INSTALL ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)

  set(CPACK_DEBIAN_TOOLS_PACKAGE_NAME overtake)
  set(CPACK_DEBIAN_TOOLS_PACKAGE_SECTION science)
  set(CPACK_DEBIAN_TOOLS_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_TOOLS_PACKAGE_SUGGESTS "bash-completion, jq")
  set(CPACK_DEBIAN_TOOLS_DESCRIPTION "The command-line tools, with their schemas and examples.")

  set(CPACK_DEBIAN_DEV_PACKAGE_NAME libovertake-dev)
  set(CPACK_DEBIAN_DEV_PACKAGE_SECTION libdevel)
  string(JOIN ", " CPACK_DEBIAN_DEV_PACKAGE_DEPENDS
    libbz2-dev libfmt-dev libgeographiclib-dev liblz4-dev liblzf-dev libpugixml-dev libsqlite3-dev
    libyaml-cpp-dev libzstd-dev pkg-config zlib1g-dev)
  set(CPACK_DEBIAN_DEV_DESCRIPTION "The static C++ libraries, their headers and CMake package.")
  include(CPack)
endif()
