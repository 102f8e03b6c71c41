isoindex_add_library(IsoIndexInput
  AmrInput.cpp
  Channels.cpp
  DistributedStep.cpp
  FieldChoice.cpp
  GatherGrid.cpp
  Input.cpp
  PieceMetadata.cpp
  StepSlice.cpp
  Velocity.cpp
  WeldBlocks.cpp
  WeldImages.cpp
  WeldMeshes.cpp)
target_link_libraries(IsoIndexInput PUBLIC IsoIndexKernels IsoIndexStore)
