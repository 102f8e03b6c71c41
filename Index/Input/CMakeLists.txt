isoindex_add_library(IsoIndexInput
  Channels.cpp
  DistributedStep.cpp
  FieldChoice.cpp
  GatherGrid.cpp
  Input.cpp
  PieceMetadata.cpp
  StepSlice.cpp
  Velocity.cpp)
target_link_libraries(IsoIndexInput PUBLIC IsoIndexKernels IsoIndexStore)
