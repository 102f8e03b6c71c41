# Static, so that the whole plugin is one file.
vtk_module_add_module(IsoIndex::VtkReaders FORCE_STATIC
  CLASSES vtkIsoIndexCrashNotice vtkIsoIndexReader vtkIsoIndexWriter
    vtkPlacedNiftiReader vtkToffReader
  SOURCES
    OutlineGuard.cxx
    Convert/AmrBoxes.cxx
    Convert/Attributes.cxx
    Convert/Blocks.cxx
    Convert/DataSetInput.cxx
    Convert/Extents.cxx
    Convert/Fields.cxx
    Convert/FillValues.cxx
    Convert/GhostArrays.cxx
    Convert/MeshCells.cxx
    Convert/VtkCellCode.cxx
    Input/AmrReader.cxx
    Input/InputPuller.cxx
    Input/RawVolume.cxx
    Input/SourceFiles.cxx
    Input/StepSource.cxx
    Input/Streaming.cxx
    Outline/BlockChoice.cxx
    Outline/CostOutput.cxx
    Outline/Outline.cxx
    Outline/RangeTuples.cxx
    Outline/Statistics.cxx
    Pipeline/Cluster.cxx
    Pipeline/Upstream.cxx)
vtk_module_link(IsoIndex::VtkReaders PRIVATE IsoIndexBuild IsoIndexQuery)
isoindex_configure(VtkReaders)
