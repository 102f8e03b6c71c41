vtk_module_add_module(IsoIndex::VtkFilters FORCE_STATIC
  CLASSES vtkExtractActiveCells vtkIndexedContour vtkIndexedFilter
  SOURCES
    ActiveMetaCells.cxx
    ActiveTree.cxx
    Anchors.cxx
    Backend.cxx
    Camera.cxx
    CellParcel.cxx
    ContourPart.cxx
    Culling.cxx
    Deliver.cxx
    ExtractPart.cxx
    GhostCells.cxx
    IndexedPart.cxx
    JoinPieces.cxx
    PieceBorder.cxx
    Query.cxx
    QueryData.cxx
    QueryIndex.cxx
    Share.cxx
    ViewWalk.cxx
    VoxelCases.cxx
    VtkCellCode.cxx)
vtk_module_link(IsoIndex::VtkFilters PRIVATE IsoIndexBuild ${CMAKE_DL_LIBS})
isoindex_configure(VtkFilters)
