# The C library, and what finds it. It goes into the wheel, or else installs as the component "c".
if(SKBUILD)
  set(c_prefix geobci/)
endif()

file(GLOB c_sources CONFIGURE_DEPENDS cpp/c/*.cpp)
add_library(geobci_c SHARED ${c_sources})
target_include_directories(geobci_c PRIVATE cpp/src)
target_compile_definitions(geobci_c PRIVATE GEOBCI_BUILDING GEOBCI_VERSION="${PROJECT_VERSION}")
target_link_libraries(geobci_c PRIVATE geobci)
# Its own folder keeps Windows' import library apart from the static one.
set_target_properties(geobci_c PROPERTIES OUTPUT_NAME geobci EXPORT_NAME c UNITY_BUILD ON
                      ARCHIVE_OUTPUT_DIRECTORY c)
target_include_directories(geobci_c INTERFACE $<INSTALL_INTERFACE:${c_prefix}include>)

if(WIN32)
  set_target_properties(geobci_c PROPERTIES PREFIX "")
elseif(APPLE)
  target_link_options(geobci_c PRIVATE "LINKER:-exported_symbol,_geobci_*")
else()
  # The standard library's templates would be exported too. With no soname, a program that was
  # linked with the file's path finds it there again.
  file(WRITE ${PROJECT_BINARY_DIR}/geobci.map "{ global: geobci_*; local: *; };")
  target_link_options(geobci_c PRIVATE "LINKER:--version-script=${PROJECT_BINARY_DIR}/geobci.map")
  set_target_properties(geobci_c PROPERTIES NO_SONAME ON)
endif()

if(NOT WIN32)
  set(run_path " -Wl,-rpath,\${libdir}")
endif()
configure_file(cmake/geobci.pc.in geobci.pc @ONLY)

set(only_if_asked COMPONENT c EXCLUDE_FROM_ALL)
set(lib ${c_prefix}lib)
install(TARGETS geobci_c EXPORT geobci_c
        LIBRARY DESTINATION ${lib} ${only_if_asked}
        RUNTIME DESTINATION ${lib} ${only_if_asked}
        ARCHIVE DESTINATION ${lib} ${only_if_asked})
install(FILES cpp/include/geobci.h DESTINATION ${c_prefix}include ${only_if_asked})
install(FILES ${PROJECT_BINARY_DIR}/geobci.pc DESTINATION ${lib}/pkgconfig ${only_if_asked})
install(EXPORT geobci_c NAMESPACE geobci:: FILE geobciConfig.cmake DESTINATION ${lib}/cmake/geobci
        ${only_if_asked})
install(FILES ${PROJECT_BINARY_DIR}/geobciConfigVersion.cmake DESTINATION ${lib}/cmake/geobci
        ${only_if_asked})
