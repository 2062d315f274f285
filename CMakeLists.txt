cmake_minimum_required(VERSION 3.20...4.0)
project(geobci VERSION 0.2.0 LANGUAGES C CXX)

option(GEOBCI_TESTS "Build the C++ tests" OFF)
option(GEOBCI_STRICT "Treat compiler warnings as errors" OFF)
set(GEOBCI_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release)
endif()
# Instantiating Eigen is most of each file's cost, so a target's files are compiled as one.
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0 CACHE STRING "Files compiled together, or 0 for all")
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)

if(MSVC)
  # Its old handling of lambdas, the default in C++17, refuses `if constexpr` in generic ones.
  add_compile_options(/W3 /bigobj /utf-8 /permissive- $<$<BOOL:${GEOBCI_STRICT}>:/WX>)
else()
  add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wfloat-conversion
                      $<$<COMPILE_LANGUAGE:CXX>:-Wnon-virtual-dtor>
                      $<$<COMPILE_LANGUAGE:CXX>:-Wold-style-cast>
                      $<$<BOOL:${GEOBCI_STRICT}>:-Werror>)
endif()

# The inner loops have flags of their own. For the rest, -O3 only takes longer to compile.
string(REPLACE -O3 -O2 CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")

if(MINGW)
  add_compile_options(-Wa,-mbig-obj)  # unoptimised, Eigen needs more sections than COFF numbers
  # Whoever loads these has none of MinGW's own libraries.
  string(APPEND CMAKE_MODULE_LINKER_FLAGS " -static")
  string(APPEND CMAKE_SHARED_LINKER_FLAGS " -static")
endif()

if(GEOBCI_SANITIZE)
  add_compile_options(-fsanitize=${GEOBCI_SANITIZE} -fno-sanitize-recover=all -g1)
  set(CMAKE_CXX_FLAGS_RELEASE -O1)  # with Eigen's assertions on
  add_link_options(-fsanitize=${GEOBCI_SANITIZE})
  add_compile_definitions(GEOBCI_SANITIZED)
endif()

if(SKBUILD)
  find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)
  execute_process(
    COMMAND "${Python_EXECUTABLE}" -c
            "import importlib.metadata as m; print(m.distribution('cmeel-eigen').locate_file('cmeel.prefix'))"
    OUTPUT_VARIABLE pinned_eigen OUTPUT_STRIP_TRAILING_WHITESPACE)
  list(PREPEND CMAKE_PREFIX_PATH "${pinned_eigen}")
endif()
find_package(Eigen3 REQUIRED NO_MODULE)
find_package(Threads REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS cpp/src/*.cpp)
list(FILTER sources EXCLUDE REGEX "simd/table.cpp$")
add_library(geobci STATIC ${sources})
add_library(geobci::geobci ALIAS geobci)
target_include_directories(geobci
  PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/cpp/include> $<INSTALL_INTERFACE:include>
  PRIVATE cpp/src)
# Eigen picks its allocator by instruction set unless told, and matrices cross into the user's code.
target_compile_definitions(geobci PUBLIC EIGEN_MAX_ALIGN_BYTES=64)
target_compile_features(geobci PUBLIC cxx_std_17)
target_link_libraries(geobci PUBLIC Eigen3::Eigen PRIVATE Threads::Threads)
set_target_properties(geobci PROPERTIES UNITY_BUILD ON)
include(cmake/kernels.cmake)

if(SKBUILD)
  find_package(pybind11 CONFIG REQUIRED)
  file(GLOB bindings CONFIGURE_DEPENDS cpp/bindings/*.cpp cpp/bindings/*.c)
  pybind11_add_module(_core NO_EXTRAS ${bindings})
  set_target_properties(_core PROPERTIES UNITY_BUILD ON)
  if(NOT MSVC)
    target_compile_options(_core PRIVATE -O1)  # they only forward, and -O2 compiles twice as long
  endif()
  target_include_directories(_core PRIVATE cpp/src)
  target_compile_definitions(_core PRIVATE GEOBCI_VERSION="${SKBUILD_PROJECT_VERSION_FULL}"
    GEOBCI_COMPILER="${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION}")
  target_link_libraries(_core PRIVATE geobci)
  install(TARGETS _core DESTINATION geobci COMPONENT python)
endif()

include(cmake/install.cmake)
include(cmake/c_library.cmake)

if(GEOBCI_TESTS)
  enable_testing()
  add_subdirectory(cpp/tests)
endif()
