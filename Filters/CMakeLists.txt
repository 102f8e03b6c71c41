vtk_module_add_module(IsoIndex::VtkFilters FORCE_STATIC
  CLASSES vtkIndexedContour
  SOURCES
    ActiveMetaCells.cxx
    ContourData.cxx
    ContourIndex.cxx
    ContourWithVtk.cxx
    KernelToVtk.cxx
    VoxelCases.cxx)
vtk_module_link(IsoIndex::VtkFilters PRIVATE IsoIndexKernels IsoIndexSearch)
isoindex_configure(VtkFilters)
