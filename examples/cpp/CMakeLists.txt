cmake_minimum_required(VERSION 3.20)
project(decode LANGUAGES CXX)

find_package(geobci REQUIRED)
add_executable(decode decode.cpp)
target_link_libraries(decode PRIVATE geobci::geobci)
