isoindex_add_library(IsoIndexQuery
  QueryIndex.cpp
  ScanData.cpp
  Common/Prefetcher.cpp
  Common/Query.cpp
  Common/QueryResult.cpp
  Common/ResultArray.cpp
  Common/ResultMesh.cpp
  Common/ScalarChoice.cpp
  Fetch/ActiveMetaCells.cpp
  Fetch/PartFetch.cpp
  Kernel/Backend.cpp
  Kernel/ContourPart.cpp
  Kernel/ExtractPart.cpp
  Pieces/GhostCells.cpp
  Pieces/GhostMessage.cpp
  Pieces/JoinPieces.cpp
  Pieces/PieceBorder.cpp
  Selection/PieceAssignment.cpp
  Selection/Region.cpp
  Selection/SearchStep.cpp
  View/ActiveTree.cpp
  View/Culling.cpp
  View/Occluders.cpp
  View/ViewWalk.cpp)
target_link_libraries(IsoIndexQuery PUBLIC IsoIndexInput IsoIndexSearch IsoIndexSystem
  PRIVATE ${CMAKE_DL_LIBS})
