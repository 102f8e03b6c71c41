isoindex_add_library(IsoIndexKernels
  Amr/AmrScan.cpp
  Amr/BoxTree.cpp
  Amr/ContourAmr.cpp
  Amr/CutBrick.cpp
  Amr/EmitCut.cpp
  Amr/Hierarchy.cpp
  Amr/LeafMap.cpp
  Amr/LeafPatches.cpp
  Amr/Neighbourhood.cpp
  Amr/PlanHierarchy.cpp
  Core/CaseTables.cpp
  Core/OutputBuffer.cpp
  Cuda/BricksOnDevice.cpp
  Cuda/PatchesOnDevice.cpp
  Cuda/StageTiles.cpp
  Fields/CellAverage.cpp
  Fields/CellGradient.cpp
  Fields/GridGradient.cpp
  Fields/Magnitude.cpp
  Fields/PieceSeams.cpp
  Fields/RankBorder.cpp
  Grid/Blanking.cpp
  Grid/BrickShape.cpp
  Grid/BrickTriangles.cpp
  Grid/BricksInRegion.cpp
  Grid/BricksOfPlane.cpp
  Grid/CaseTable.cpp
  Grid/Classify.cpp
  Grid/Crossings.cpp
  Grid/CurvedGrid.cpp
  Grid/EdgeSamples.cpp
  Grid/EmitPoints.cpp
  Grid/EmitTriangles.cpp
  Grid/FlyingEdges.cpp
  Grid/FullScan.cpp
  Grid/InsideBits.cpp
  Grid/ListBits.cpp
  Grid/Numbering.cpp
  Grid/PlacePoints.cpp
  Grid/SampleEdges.cpp
  Grid/Tiles.cpp
  Grid/TriangleEstimate.cpp
  Mesh/Bands.cpp
  Mesh/CellCases.cpp
  Mesh/ContourMesh.cpp
  Mesh/CutCells.cpp
  Mesh/CutOtherCell.cpp
  Mesh/EmitFragment.cpp
  Mesh/ExtractCells.cpp
  Mesh/GridAsMesh.cpp
  Mesh/MeshStages.cpp
  Mesh/ShapeFragment.cpp
  Mesh/Welder.cpp
  Output/Degenerate.cpp
  Output/KeepTriangles.cpp
  Output/SurfaceAllocator.cpp
  Parallel/Ranks.cpp
  Parallel/SharedKeys.cpp
  Visibility/Camera.cpp
  Visibility/Footprint.cpp
  Visibility/FrontToBack.cpp
  Visibility/OcclusionMap.cpp
  Visibility/Raster.cpp
  Visibility/VisibleTriangles.cpp)
target_link_libraries(IsoIndexKernels PUBLIC TBB::tbb hwy::hwy)

# Every target, the scalar one included, is compiled, and all must round alike.
target_compile_definitions(IsoIndexKernels PUBLIC HWY_COMPILE_ALL_ATTAINABLE)
target_compile_options(IsoIndexKernels PUBLIC -ffp-contract=off PRIVATE -fno-math-errno)

# Highway has these include themselves, once for each target.
set_source_files_properties(Grid/Classify.cpp Grid/Crossings.cpp Grid/EmitTriangles.cpp
  Grid/ListBits.cpp Grid/PlacePoints.cpp Grid/SampleEdges.cpp
  PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

if(ISOINDEX_USE_CUDA)
  include(CheckLanguage)
  check_language(CUDA)
  if(CMAKE_CUDA_COMPILER)
    add_subdirectory(Cuda)
  endif()
endif()

# The case tables are VTK's. A script reads them from ParaView's VTK, or from the `vtk` wheel.
if(ISOINDEX_VTK_PYTHON)
  set(python "${ISOINDEX_VTK_PYTHON}")
elseif(ISOINDEX_BUILD_PLUGIN)
  set(python "${ISOINDEX_PVPYTHON}")
else()
  set(python "${Python_EXECUTABLE}")
  execute_process(COMMAND "${python}" -c "import vtkmodules.vtkCommonDataModel"
    RESULT_VARIABLE lacks_vtk OUTPUT_QUIET ERROR_QUIET)
  if(lacks_vtk)
    message(FATAL_ERROR "The build needs a Python that has VTK, and \"${python}\" has none. "
      "Run `pip install vtk`, or set ISOINDEX_VTK_PYTHON.")
  endif()
endif()
set(script "${CMAKE_CURRENT_SOURCE_DIR}/Core/generate_case_tables.py")
set(generated "${CMAKE_CURRENT_BINARY_DIR}/generated")
file(MAKE_DIRECTORY "${generated}")
add_custom_command(OUTPUT "${generated}/CaseTables.inc"
  COMMAND "${python}" "${script}" "${generated}/CaseTables.inc"
  DEPENDS "${script}" COMMENT "Generating the case tables from VTK" VERBATIM)
target_sources(IsoIndexKernels PRIVATE "${generated}/CaseTables.inc")
target_include_directories(IsoIndexKernels PRIVATE "${generated}")
