file(GLOB test_sources CONFIGURE_DEPENDS *.cpp)
add_executable(geobci_tests ${test_sources})
target_include_directories(geobci_tests PRIVATE ../src)
target_link_libraries(geobci_tests PRIVATE geobci Threads::Threads)
set_target_properties(geobci_tests PROPERTIES UNITY_BUILD ON)
if(NOT MSVC)
  target_compile_options(geobci_tests PRIVATE -O1)  # more takes longer to compile than it saves
endif()
if(MINGW AND CMAKE_EXE_LINKER_FLAGS MATCHES "-static( |$)")  # see allocations.cpp
  target_link_options(geobci_tests PRIVATE -Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc)
  target_compile_definitions(geobci_tests PRIVATE GEOBCI_WRAPS_MALLOC)
endif()
if(CMAKE_CROSSCOMPILING_EMULATOR)
  target_compile_definitions(geobci_tests PRIVATE GEOBCI_EMULATED)
endif()

foreach(isa IN LISTS geobci_instruction_sets)
  add_test(NAME core_${isa} COMMAND geobci_tests)
  set_tests_properties(core_${isa} PROPERTIES ENVIRONMENT GEOBCI_SIMD=${isa} SKIP_RETURN_CODE 77)
  if(CMAKE_NM AND NOT MSVC AND NOT isa STREQUAL "baseline")
    foreach(table ${isa} ${isa}_single)
      add_test(NAME shares_no_code_${table}
               COMMAND ${CMAKE_COMMAND} -DNM=${CMAKE_NM} -DISA=${table}
                       "-DOBJECT=$<TARGET_OBJECTS:geobci_${table}>"
                       -P ${CMAKE_CURRENT_SOURCE_DIR}/shares_no_code.cmake)
    endforeach()
  endif()
endforeach()
