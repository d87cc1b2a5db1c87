# cmake -S . -B build -DCMAKE_PREFIX_PATH=PREFIX && cmake --build build
cmake_minimum_required(VERSION 3.16)
project(mlrdd_cpp_examples CXX)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)

find_package(mlrdd 0.1 REQUIRED)
add_executable(host host.cpp)
target_link_libraries(host PRIVATE mlrdd::mlrdd)

find_package(OpenMP)
if(OpenMP_CXX_FOUND)
  add_executable(tracer tracer.cpp)
  target_link_libraries(tracer PRIVATE mlrdd::mlrdd OpenMP::OpenMP_CXX)
endif()
