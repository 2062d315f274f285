# The CMake package for C++ users. A wheel leaves it out.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/geobci)

install(TARGETS geobci EXPORT geobci ARCHIVE COMPONENT cpp)
install(DIRECTORY cpp/include/geobci TYPE INCLUDE COMPONENT cpp)
install(EXPORT geobci NAMESPACE geobci:: FILE geobciTargets.cmake DESTINATION ${package_dir}
        COMPONENT cpp)
write_basic_package_version_file(geobciConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/geobciConfig.cmake ${PROJECT_BINARY_DIR}/geobciConfigVersion.cmake
        DESTINATION ${package_dir} COMPONENT cpp)
