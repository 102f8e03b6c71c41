isoindex_add_library(IsoIndexInput
  Channels.cpp
  DistributedStep.cpp
  GatherGrid.cpp
  Input.cpp
  PieceMetadata.cpp)
target_link_libraries(IsoIndexInput PUBLIC IsoIndexKernels IsoIndexStore)
