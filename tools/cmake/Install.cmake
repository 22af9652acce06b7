# The commands, the runtime library with its C headers, and a CMake package that gives
# qel::runtime, qel::qel and qel::qelc. The installed folder can be moved.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/qel)
file(GLOB c_headers CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/runtime/capi/qel*.h)

set_target_properties(qel_runtime PROPERTIES EXPORT_NAME runtime)
set_target_properties(qel qelc qel_runtime PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS qel qelc qel_runtime EXPORT qel INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(FILES ${c_headers} TYPE INCLUDE)
install(FILES ${PROJECT_SOURCE_DIR}/runtime/derive/paper.rules
        DESTINATION ${CMAKE_INSTALL_DATADIR}/qel)
# tools/package writes this file once the build is done.
set(QEL_NOTICES "" CACHE FILEPATH "Notices of third-party code, to install")
if(QEL_NOTICES)
  install(FILES ${QEL_NOTICES} TYPE DOC RENAME copyright)
endif()

install(EXPORT qel NAMESPACE qel:: FILE qelConfig.cmake DESTINATION ${package_folder})
write_basic_package_version_file(qelConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/qelConfigVersion.cmake DESTINATION ${package_folder})
