# Configure with -DCMAKE_PREFIX_PATH set to the folder above geobci.get_include().
cmake_minimum_required(VERSION 3.20)
project(examples LANGUAGES C)

find_package(geobci 0.2 REQUIRED)
add_executable(decode decode.c)
target_link_libraries(decode PRIVATE geobci::c)
