isoindex_add_library(IsoIndexSearch
  BbioTree.cpp
  ExactFilter.cpp
  IntervalTree.cpp
  Ptot.cpp
  SearchStructure.cpp
  Tbon.cpp
  TimeTree.cpp)
target_link_libraries(IsoIndexSearch PUBLIC IsoIndexStore)
