# Static, so that the whole plugin is one file.
vtk_module_add_module(IsoIndex::VtkReaders FORCE_STATIC
  CLASSES vtkIsoIndexInspector vtkIsoIndexReader vtkIsoIndexWriter vtkPlacedNiftiReader
    vtkToffReader
  SOURCES
    Blocks.cxx
    Cluster.cxx
    CostOutput.cxx
    DataSetInput.cxx
    Extents.cxx
    FieldChoice.cxx
    Fields.cxx
    FillValues.cxx
    InputPuller.cxx
    Marks.cxx
    MeshCells.cxx
    Outline.cxx
    RawVolume.cxx
    SourceFiles.cxx
    StepSource.cxx
    Streaming.cxx
    Upstream.cxx
    WriteSteps.cxx)
vtk_module_link(IsoIndex::VtkReaders PRIVATE IsoIndexBuild)
isoindex_configure(VtkReaders)
