# Two programs that use an installed IsoIndex:
#
#   cmake -S Index/examples -B examples -DCMAKE_PREFIX_PATH=PREFIX && cmake --build examples
cmake_minimum_required(VERSION 3.22)
project(IsoIndexExamples LANGUAGES CXX)

if(NOT TARGET IsoIndex::Index)
  find_package(IsoIndex 0.1 REQUIRED)
endif()

add_executable(contour-index ContourIndex.cpp)
target_link_libraries(contour-index PRIVATE IsoIndex::Index)

set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI COMPONENTS CXX)
if(MPI_CXX_FOUND)
  add_executable(heat-solver HeatSolver.cpp)
  target_link_libraries(heat-solver PRIVATE IsoIndex::Index MPI::MPI_CXX)
endif()
