vtk_module_add_module(IsoIndex::VtkFilters FORCE_STATIC
  CLASSES vtkExtractActiveCells vtkIndexedContour vtkIndexedFilter
  SOURCES
    ActiveMetaCells.cxx
    ActiveTree.cxx
    Anchors.cxx
    Camera.cxx
    ContourPart.cxx
    Culling.cxx
    Deliver.cxx
    ExtractPart.cxx
    IndexedPart.cxx
    Query.cxx
    QueryData.cxx
    QueryIndex.cxx
    ViewWalk.cxx
    VoxelCases.cxx
    VtkCellCode.cxx)
vtk_module_link(IsoIndex::VtkFilters PRIVATE IsoIndexBuild)
isoindex_configure(VtkFilters)
