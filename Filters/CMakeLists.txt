vtk_module_add_module(IsoIndex::VtkFilters FORCE_STATIC
  CLASSES vtkExtractActiveCells vtkIndexedContour vtkIndexedFilter
  SOURCES
    ActiveMetaCells.cxx
    ContourPart.cxx
    Deliver.cxx
    ExtractPart.cxx
    Query.cxx
    QueryData.cxx
    QueryIndex.cxx
    VoxelCases.cxx
    VtkCellCode.cxx)
vtk_module_link(IsoIndex::VtkFilters PRIVATE IsoIndexBuild)
isoindex_configure(VtkFilters)
