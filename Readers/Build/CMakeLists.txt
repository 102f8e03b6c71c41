isoindex_add_library(IsoIndexBuild
  BlockWriter.cpp
  IndexBuilder.cpp
  IntervalTreeBuilder.cpp
  MetaCellCutter.cpp
  Slabs.cpp)
target_link_libraries(IsoIndexBuild PUBLIC IsoIndexSearch PRIVATE TBB::tbb)
