vtk_module_add_module(IsoIndex::VtkFilters FORCE_STATIC
  CLASSES vtkExtractActiveCells vtkIndexedContour vtkIndexedFilter
  SOURCES
    DataSetScan.cxx
    InputChecks.cxx
    QueryOutput.cxx
    VtkCellCode.cxx
    VtkMesh.cxx
    Warnings.cxx
    View/RangeMarkers.cxx
    View/ViewState.cxx
    View/VtkCamera.cxx)
vtk_module_link(IsoIndex::VtkFilters PRIVATE IsoIndexQuery)
isoindex_configure(VtkFilters)

