vtk_module_add_module(IsoIndex::VtkFilters FORCE_STATIC
  CLASSES vtkExtractActiveCells vtkIndexedContour vtkIndexedFilter
  SOURCES
    QueryOutput.cxx
    VtkCellCode.cxx
    Warnings.cxx
    View/Camera.cxx
    View/RangeMarkers.cxx)
vtk_module_link(IsoIndex::VtkFilters PRIVATE IsoIndexBuild ${CMAKE_DL_LIBS})
isoindex_configure(VtkFilters)
# The query still uses VTK's types.
file(GLOB_RECURSE query "${PROJECT_SOURCE_DIR}/Index/Query/*.cpp")
target_sources(VtkFilters PRIVATE ${query})
