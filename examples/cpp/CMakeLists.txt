cmake_minimum_required(VERSION 3.20)
project(examples LANGUAGES CXX)

find_package(geobci REQUIRED)
foreach(example decode calibrate)
  add_executable(${example} ${example}.cpp)
  target_link_libraries(${example} PRIVATE geobci::geobci)
endforeach()
