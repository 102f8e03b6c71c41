isoindex_add_library(IsoIndexSystem
  AvailableMemory.cpp
  NodeShare.cpp)
target_link_libraries(IsoIndexSystem PUBLIC IsoIndexKernels)
