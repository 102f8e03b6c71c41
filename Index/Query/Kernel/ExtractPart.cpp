#include "Index/Query/Kernel/ExtractPart.h"

#include "Index/Query/Kernel/MemoryRefusal.h"
#include "Kernels/Mesh/ExtractCells.h"

namespace isoindex
{
namespace
{

ResultMesh meshOf(ExtractedMesh& extracted, const KernelInput& part)
{
  ResultMesh mesh;
  mesh.points = {{"Points"}, extracted.points, extracted.pointCount};
  for (std::size_t field = 0; field < part.pointFields.size(); ++field)
    mesh.pointFields.emplace_back(part.pointFields[field], extracted.pointFields[field],
                                  extracted.pointCount);

  CellList& list = mesh.cells.emplace_back();
  list.count = extracted.cellCount;
  const std::int64_t idCount = extracted.offsets.buffer.as<std::int64_t>()[list.count];
  list.offsets = {{"offsets"}, extracted.offsets, list.count + 1};
  list.connectivity = {{"connectivity"}, extracted.connectivity, idCount};
  list.types = {{"types"}, extracted.types, list.count};
  list.extras = std::move(extracted.extras);
  for (std::size_t field = 0; field < part.cellFields.size(); ++field)
    list.fields.emplace_back(part.cellFields[field], extracted.cellFields[field], list.count);

  for (ResultArray& array : part.scalar.atCells() ? list.fields : mesh.pointFields)
    if (array.field.name == part.scalar.name)
      array.role = FieldRole::Scalars;
  return mesh;
}

void checkCells(const CellList& list, const KernelResources& resources)
{
  CellExtras extras(list);
  const std::span types = list.types.as<std::uint8_t>();
  if (resources.checkCell != nullptr)
    list.forEach([&](std::int64_t cell, auto ids)
                 { resources.checkCell(types[cell], std::ssize(ids), extras.of(cell)); });
}

} // namespace

PartResult extractPart(KernelInput& part, const CellFilter& filter,
                       const KernelResources& resources, const Progress& progress)
{
  const bool computedPoints = !part.shape->isMesh() && part.shape->kind != GridKind::Curvilinear;
  ExtractOptions options{filter, computedPoints ? ScalarType::Float64 : part.coordinateType,
                         tupleTypesOf(part.pointFields), tupleTypesOf(part.cellFields),
                         memoryGuard(resources.ranksOnNode)};
  options.filter.valuesAtCells = part.scalar.atCells();
  try
  {
    ExtractedMesh extracted = extractCells(part.asPatches(filter), options, progress);
    PartResult result{meshOf(extracted, part), {"FullScan"}, part.group};
    checkCells(result.mesh.cells.front(), resources);
    return result;
  }
  catch (const TooLarge& size)
  {
    throw tooLargeError(size, "cells",
                        part.scalar.name.empty()
                            ? "Choose fewer Fields, turn on UseRegion, or use more nodes."
                            : "Narrow ValueRange, turn on UseRegion, or use more nodes.");
  }
}

} // namespace isoindex
