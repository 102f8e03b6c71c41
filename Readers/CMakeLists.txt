# Static, so that the whole plugin is one file.
vtk_module_add_module(IsoIndex::VtkReaders FORCE_STATIC
  CLASSES vtkIsoIndexInspector vtkIsoIndexReader vtkIsoIndexWriter
  SOURCES ImageArrays.cxx ImagePuller.cxx Outline.cxx Streaming.cxx Upstream.cxx)
vtk_module_link(IsoIndex::VtkReaders PRIVATE IsoIndexBuild)
isoindex_configure(VtkReaders)
