isoindex_add_library(IsoIndexSystem
  AvailableMemory.cpp)
