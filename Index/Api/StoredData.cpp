#include "Index/Api/StoredData.h"

#include "Index/Api/Request.h"
#include "Kernels/Core/CaseTables.h"

namespace isoindex
{
namespace
{

void requireLinear(std::uint8_t type, std::int64_t points, std::span<const std::int64_t> /*extra*/)
{
  if (const LinearCellCases* cases = linearCellCases(type);
      cases == nullptr || cases->nodeCount != points)
    throw BadMesh("a cell has the type " + std::to_string(type) +
                  ", which is not linear. Read it in ParaView, or with `isoindex export`");
}

decltype(Dataset::grid) gridOf(const PartResult& part)
{
  const CellList& cells = part.mesh.cells.front();
  if (!part.grid)
    return UnstructuredMesh{arrayOf(part.mesh.points), cells.types.as<std::uint8_t>(),
                            cells.connectivity.as<std::int64_t>()};
  const ImageGeometry& image = part.grid->image;
  if (part.grid->kind == GridKind::Image)
    return ImageGrid{image.dimensions, image.origin, image.spacing, image.direction, image.first};
  if (part.grid->kind == GridKind::Rectilinear)
    return RectilinearGrid{part.grid->axes, image.first};
  return CurvilinearGrid{image.dimensions, arrayOf(part.mesh.points), image.first};
}

} // namespace

KernelResources resourcesForData()
{
  return {.checkCell = requireLinear};
}

StoredData storedDataOf(QueryResult result)
{
  const auto owner = std::make_shared<const QueryResult>(std::move(result));
  StoredData data{{}, statisticsOf(owner->totalReport()), owner};
  const bool isAmr = !owner->parts.empty() && owner->parts.front().hierarchy;
  for (const PartResult& part : isAmr ? owner->parts.front().boxes : owner->parts)
  {
    if (!part.grid && part.mesh.pointCount() == 0)
      continue;
    Dataset& block = data.blocks.emplace_back(Dataset{gridOf(part)});
    for (const ResultArray& array : part.mesh.pointFields)
      block.fields.push_back({array.field.name, arrayOf(array), Association::Points});
    for (const ResultArray& array : part.mesh.cells.front().fields)
      block.fields.push_back({array.field.name, arrayOf(array), Association::Cells});
    if (part.ghostFlags)
      block.fields.push_back(
          {part.ghostFlags->field.name, arrayOf(*part.ghostFlags), Association::Cells});
  }
  return data;
}

} // namespace isoindex
