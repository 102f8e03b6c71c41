#include "Index/Query/Kernel/ContourPart.h"

#include "Filters/VtkCellCode.h"
#include "Index/Query/Kernel/MemoryRefusal.h"
#include "Kernels/Cuda/OnDevice.h"
#include "Kernels/Grid/BricksInRegion.h"
#include "Kernels/Grid/FlyingEdges.h"
#include "Kernels/Mesh/ContourMesh.h"
#include "Kernels/Mesh/PatchesInRegion.h"
#include "Kernels/Output/Degenerate.h"
#include "Readers/Convert/Fields.h"

#include <vtkAlgorithm.h>
#include <vtkCellArray.h>
#include <vtkCellData.h>
#include <vtkNew.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>

namespace isoindex
{
namespace
{

SurfaceOptions optionsFor(const KernelInput& part, const ContourSettings& settings)
{
  SurfaceOptions options;
  options.isovalues = settings.isovalues;
  options.normals = settings.normals;
  options.gradients = settings.gradients;
  options.scalars = settings.scalars;
  options.doublePoints = settings.pointPrecision == vtkAlgorithm::DEFAULT_PRECISION
                             ? part.coordinateType == ScalarType::Float64
                             : settings.pointPrecision == vtkAlgorithm::DOUBLE_PRECISION;
  options.sampleType = part.scalar.type;
  options.carried = tupleTypesOf(part.pointFields);
  options.cellFields = tupleTypesOf(part.cellFields);
  const bool joinsNormals = settings.normals && part.shape->isMesh();
  options.keys = settings.joins || joinsNormals ? part.sharing : PointKeys::None;
  options.sumsNormals = options.keys != PointKeys::None || settings.dropsDegenerate;
  options.memory = settings.memory;
  if (!settings.narrowIds)
    options.largestNarrowId = -1;
  return options;
}

vtkSmartPointer<vtkCellArray> adoptCells(SurfaceCells& cells, int corners)
{
  auto array = vtkSmartPointer<vtkCellArray>::New();
  if (cells.count > 0)
    array->SetData(adoptArray(cells.offsets, cells.count + 1, {"offsets"}),
                   adoptArray(cells.connectivity, corners * cells.count, {"connectivity"}));
  return array;
}

/// VTK has one array for the vertices, the lines and the triangles, in that order.
vtkSmartPointer<vtkDataArray> adoptCellField(Surface& surface, std::size_t number,
                                             const Field& field)
{
  SurfaceArray* all = &surface.triangles().carried[number];
  std::int64_t count = 0;
  for (SurfaceCells& cells : surface.cells)
  {
    SurfaceArray& own = cells.carried[number];
    if (count == 0)
    {
      all = &own;
    }
    else if (cells.count > 0)
    {
      all->buffer.reserve(all->bytesOf(count + cells.count), false);
      std::memcpy(all->at(count, 0), own.at(0, 0), own.bytesOf(cells.count));
    }
    count += cells.count;
  }
  return adoptArray(*all, count, field);
}

vtkSmartPointer<vtkPolyData> adoptSurface(Surface& surface, const KernelInput& part)
{
  auto output = vtkSmartPointer<vtkPolyData>::New();
  const auto atPoints = [&](SurfaceArray& array, const Field& named)
  { return adoptArray(array, surface.pointCount, named); };
  const vtkNew<vtkPoints> points;
  points->SetData(atPoints(surface.points, {"Points"}));
  output->SetPoints(points);
  output->SetVerts(adoptCells(surface.cells[0], 1));
  output->SetLines(adoptCells(surface.cells[1], 2));
  output->SetPolys(adoptCells(surface.cells[2], 3));

  vtkPointData* attributes = output->GetPointData();
  for (std::size_t i = 0; i < part.pointFields.size(); ++i)
    attributes->AddArray(atPoints(surface.carried[i], part.pointFields[i]));
  if (surface.scalars.components > 0)
    attributes->SetScalars(atPoints(surface.scalars, {part.scalar.name}));
  if (surface.normals.components > 0)
    attributes->SetNormals(atPoints(surface.normals, {"Normals"}));
  if (surface.gradients.components > 0)
    attributes->SetVectors(atPoints(surface.gradients, {"Gradients"}));
  for (std::size_t i = 0; i < part.cellFields.size(); ++i)
    output->GetCellData()->AddArray(adoptCellField(surface, i, part.cellFields[i]));
  return output;
}

bool isVolumeGrid(const KernelInput& part)
{
  return !part.shape->isMesh() && part.shape->image.isVolume();
}

Surface runKernel(KernelInput& part, const SurfaceOptions& options, Backend* backend,
                  const Progress& progress)
{
  CellFilter crossed;
  for (const double isovalue : options.isovalues)
    crossed.range.include({isovalue, isovalue});
  const auto run = [&](auto&... device)
  {
    return isVolumeGrid(part) ? contourBricks(device..., *part.bricks, part.shape->image, options,
                                              voxelCases(), progress)
                              : contourMesh(device..., part.asPatches(crossed), options,
                                            CellCases(makeVtkCellCode), progress);
  };
  const bool isFlat = !isVolumeGrid(part) && !part.shape->isMesh();
  if (Device* device = backend != nullptr && !isFlat ? backend->device() : nullptr)
    try
    {
      Surface surface = run(*device);
      surface.isFromDevice = true;
      return surface;
    }
    catch (const DeviceError& error)
    {
      backend->closeAndThrow(error);
    }
  return run();
}

Surface runWithinMemory(KernelInput& part, SurfaceOptions options, Backend* backend,
                        const Progress& progress)
{
  try
  {
    return runKernel(part, options, backend, progress);
  }
  catch (const TooLarge& size)
  {
    if (size.bytes > size.available || !std::exchange(options.memory.extrapolates, false))
      throw tooLargeError(
          size, "triangles",
          "Choose fewer isovalues, turn on UseRegion or ViewDependent, turn off InterpolateFields "
          "or "
          "ComputeNormals, use more nodes, or write it with `isoindex contour --pieces`.");
  }
  return runWithinMemory(part, options, backend, progress);
}

} // namespace

Surface surfaceOf(KernelInput& part, const ContourSettings& settings, const Progress& progress)
{
  if (settings.region && part.bricks)
    part.bricks = std::make_unique<BricksInRegion>(std::move(part.bricks), part.shape->image,
                                                   *settings.region);
  else if (settings.region)
    part.patches = std::make_unique<PatchesInRegion>(std::move(part.patches), *settings.region);
  Surface surface = runWithinMemory(part, optionsFor(part, settings), settings.backend, progress);
  if (part.shape->kind != GridKind::Image)
    dropUnplacedTriangles(surface);
  if (settings.dropsDegenerate)
    dropDegenerateTriangles(surface);
  return surface;
}

PartResult resultOf(Surface surface, const KernelInput& part)
{
  PartResult result{adoptSurface(surface, part),
                    {isVolumeGrid(part) ? "FlyingEdges" : "MarchingCells"},
                    part.group};
  result.report.backend = surface.isFromDevice ? "CUDA" : "CPU";
  result.report.passSeconds = surface.passSeconds;
  result.report.toDevice = surface.toDevice;
  result.normalsAreSums = surface.normalsAreSums;
  if (surface.keys.components > 0)
    result.keys = adoptArray(surface.keys, surface.pointCount, {});
  return result;
}

} // namespace isoindex
