isoindex_add_library(IsoIndexBuild
  BlockWriter.cpp
  CellGroups.cpp
  Channels.cpp
  Geometries.cpp
  GridWriter.cpp
  IndexBuilder.cpp
  IntervalTreeBuilder.cpp
  Lookup.cpp
  MeshPlan.cpp
  MeshWriter.cpp
  MetaCellCutter.cpp
  MetaIntervals.cpp
  PartitionPoints.cpp
  Slabs.cpp
  SpooledMesh.cpp
  Toff.cpp)
target_link_libraries(IsoIndexBuild PUBLIC IsoIndexKernels IsoIndexSearch)
