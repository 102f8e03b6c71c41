vtk_module_add_module(IsoIndex::VtkFilters FORCE_STATIC
  CLASSES vtkExtractActiveCells vtkIndexedContour vtkIndexedData vtkIndexedFilter vtkIndexedSlice
  SOURCES
    DataSetScan.cxx
    IndexBlocks.cxx
    InputChecks.cxx
    QueryOutput.cxx
    VtkAmr.cxx
    VtkGrid.cxx
    VtkMesh.cxx
    Warnings.cxx
    View/RangeMarkers.cxx
    View/ViewState.cxx
    View/VtkCamera.cxx)
vtk_module_link(IsoIndex::VtkFilters PRIVATE IsoIndexQuery)
isoindex_configure(VtkFilters)

