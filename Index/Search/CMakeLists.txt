isoindex_add_library(IsoIndexSearch
  BbioTree.cpp
  IntervalTree.cpp
  Occluders.cpp
  Ptot.cpp
  Region.cpp
  SearchStructure.cpp
  Tbon.cpp
  TimeTree.cpp)
target_link_libraries(IsoIndexSearch PUBLIC IsoIndexStore)
