#include "Index/Query/Kernel/ContourPart.h"

#include "Index/Query/Kernel/MemoryRefusal.h"
#include "Kernels/Amr/ContourAmr.h"
#include "Kernels/Cuda/OnDevice.h"
#include "Kernels/Grid/BricksInRegion.h"
#include "Kernels/Grid/BricksOfPlane.h"
#include "Kernels/Grid/FlyingEdges.h"
#include "Kernels/Mesh/ContourMesh.h"
#include "Kernels/Mesh/PatchesInRegion.h"
#include "Kernels/Mesh/PatchesOfPlane.h"
#include "Kernels/Output/Degenerate.h"
namespace isoindex
{
namespace
{

CellList listOf(SurfaceCells& cells, std::int64_t corners, std::span<const Field> fields)
{
  CellList list;
  list.count = cells.count;
  list.offsets = {{"offsets"}, cells.offsets, cells.count > 0 ? cells.count + 1 : 0};
  list.connectivity = {{"connectivity"}, cells.connectivity, corners * cells.count};
  for (std::size_t field = 0; field < fields.size(); ++field)
    list.fields.emplace_back(fields[field], cells.carried[field], cells.count);
  return list;
}

ResultMesh meshOf(Surface& surface, const KernelInput& part)
{
  ResultMesh mesh;
  mesh.points = {{"Points"}, surface.points, surface.pointCount};
  for (std::size_t field = 0; field < part.pointFields.size(); ++field)
    mesh.pointFields.emplace_back(part.pointFields[field], surface.carried[field],
                                  surface.pointCount);
  const auto addComputed = [&](const std::string& name, SurfaceArray& array, FieldRole role)
  {
    if (array.components > 0)
      mesh.pointFields.emplace_back(Field{name}, array, surface.pointCount).role = role;
  };
  addComputed(part.scalar.name, surface.scalars, FieldRole::Scalars);
  addComputed("Normals", surface.normals, FieldRole::Normals);
  addComputed("Gradients", surface.gradients, FieldRole::Vectors);
  for (int kind = 0; kind < 3; ++kind)
    mesh.cells.push_back(listOf(surface.cells[kind], kind + 1, part.cellFields));
  return mesh;
}

bool isVolumeGrid(const KernelInput& part)
{
  return part.shape->isStructured() && part.shape->image.isVolume();
}

Surface runOnBackend(KernelInput& part, const SurfaceOptions& options,
                     const KernelResources& resources, const Progress& progress)
{
  Backend* const backend = resources.backend;
  CellFilter crossed;
  for (const double isovalue : options.isovalues)
    crossed.range.include({isovalue, isovalue});
  const auto run = [&](auto&... device)
  {
    return isVolumeGrid(part) ? contourBricks(device..., *part.bricks, part.shape->image, options,
                                              voxelCases(), progress)
                              : contourMesh(device..., part.asPatches(crossed), options,
                                            CellCases(resources.makeCellCode), progress);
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

/// The corners of dual cells are the cells of the data, so its cell fields can be interpolated too.
/// This lists them among the point fields, and returns their views' numbers.
std::vector<std::size_t> interpolateCellFields(KernelInput& part)
{
  std::vector<std::size_t> views;
  std::size_t view = 0;
  for (Field field : part.cellFields)
  {
    const bool isTaken = !field.isLabel() && field.name != "Normals" && field.name != "Gradients" &&
                         std::ranges::count(part.pointFields, field.name, &Field::name) == 0;
    for (int component = 0; component < field.components; ++component, ++view)
      if (isTaken)
        views.push_back(view);
    field.association = Association::Points;
    if (isTaken)
      part.pointFields.push_back(std::move(field));
  }
  return views;
}

/// A kernel gives up early if its result is on course to be too large, but counts to the end. If
/// the result fits after all, it runs again.
Surface runWithinMemory(const std::function<Surface(const SurfaceOptions&)>& kernel,
                        SurfaceOptions options)
{
  try
  {
    return kernel(options);
  }
  catch (const TooLarge& size)
  {
    if (size.bytes > size.available || !std::exchange(options.memory.extrapolates, false))
      throw tooLargeError(
          size, "triangles",
          "Choose fewer isovalues, turn on UseRegion or ViewDependent, turn off InterpolateFields "
          "or ComputeNormals, use more nodes, or write it with `isoindex contour --pieces`.");
  }
  return runWithinMemory(kernel, options);
}

/// Makes the part's source give the distance from the plane as its values.
void takeDistances(KernelInput& part, const Plane& plane, const std::vector<double>& offsets)
{
  part.scalar.type = ScalarType::Float64;
  if (part.amr)
    part.patches =
        std::make_unique<LeafPatches>(std::move(part.amr), false, SlicePlanes{plane, offsets});
  if (part.bricks)
    part.bricks = std::make_unique<BricksOfPlane>(std::move(part.bricks), part.shape->image, plane);
  else
    part.patches = std::make_unique<PatchesOfPlane>(std::move(part.patches), plane);
}

} // namespace

SurfaceOptions surfaceOptionsFor(const KernelInput& part, const Query& query, int ranksOnNode)
{
  const ContourOptions& contour = query.contour;
  SurfaceOptions options;
  options.isovalues = query.isovalues.value_or(std::vector<double>());
  options.normals = contour.normals;
  options.gradients = contour.gradients;
  options.scalars = contour.scalars;
  options.doublePoints = contour.precision == PointPrecision::AsInput
                             ? part.coordinateType == ScalarType::Float64
                             : contour.precision == PointPrecision::Double;
  options.sampleType = part.scalar.type;
  options.carried = tupleTypesOf(part.pointFields);
  options.cellFields = tupleTypesOf(part.cellFields);
  const bool joinsNormals = contour.normals && !part.shape->isStructured();
  options.keys = query.needsPointIds() || joinsNormals ? part.sharing : PointKeys::None;
  options.sumsNormals = options.keys != PointKeys::None || contour.dropsDegenerate;
  options.memory = memoryGuard(ranksOnNode);
  if (!contour.narrowIds)
    options.largestNarrowId = -1;
  return options;
}

Surface contourPart(KernelInput& part, const Query& query, const KernelResources& resources,
                    const Progress& progress)
{
  if (query.plane)
    takeDistances(part, *query.plane, query.isovalues.value_or(std::vector<double>()));
  const std::optional<Bounds>& region = query.filter.region;
  if (region && part.bricks)
    part.bricks =
        std::make_unique<BricksInRegion>(std::move(part.bricks), part.shape->image, *region);
  else if (region && part.patches)
    part.patches = std::make_unique<PatchesInRegion>(std::move(part.patches), *region);
  AmrContourOptions amr{!part.scalar.atCells(), region};
  if (part.amr && !amr.atPoints)
    amr.interpolatedCellFields = interpolateCellFields(part);
  const auto kernel = [&](const SurfaceOptions& options)
  {
    return part.amr ? contourAmr(*part.amr, options, amr, progress)
                    : runOnBackend(part, options, resources, progress);
  };
  Surface surface = runWithinMemory(kernel, surfaceOptionsFor(part, query, resources.ranksOnNode));
  if (part.shape->kind != GridKind::Image && !part.shape->isAmr())
    dropUnplacedTriangles(surface);
  if (query.contour.dropsDegenerate)
    dropDegenerateTriangles(surface);
  return surface;
}

QueryReport reportOfKernel(const Surface& surface)
{
  QueryReport report;
  report.backend = surface.isFromDevice ? "CUDA" : "CPU";
  report.passSeconds = surface.passSeconds;
  report.toDevice = surface.toDevice;
  return report;
}

PartResult resultOf(Surface surface, const KernelInput& part)
{
  PartResult result{meshOf(surface, part), reportOfKernel(surface), part.group};
  result.report.method = part.amr             ? "DualMesh"
                         : isVolumeGrid(part) ? "FlyingEdges"
                                              : "MarchingCells";
  result.normalsAreSums = surface.normalsAreSums;
  if (surface.keys.components > 0)
    result.keys.emplace(Field(), surface.keys, surface.pointCount);
  return result;
}

} // namespace isoindex
