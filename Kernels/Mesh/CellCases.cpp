#include "Kernels/Mesh/CellCases.h"

#include <algorithm>
#include <string>

namespace isoindex
{
namespace
{

int nodesOfLinear(std::uint8_t type)
{
  switch (type)
  {
  case cellType::line:
    return 2;
  case cellType::triangle:
    return 3;
  case cellType::pixel:
  case cellType::quad:
  case cellType::tetrahedron:
    return 4;
  case cellType::pyramid:
    return 5;
  case cellType::wedge:
    return 6;
  case cellType::voxel:
  case cellType::hexahedron:
    return 8;
  default:
    return 0;
  }
}

CellCase caseOf(const CellContour& contour, std::span<const double> values)
{
  CellCase result;
  for (const std::uint32_t point : contour.primitives)
  {
    std::array<std::uint8_t, 2> edge{};
    for (std::size_t node = 0; node < values.size(); ++node)
      if (contour.weights[point * values.size() + node] != 0)
        edge[values[node] > 0 ? 0 : 1] = static_cast<std::uint8_t>(node);
    const auto known = std::span(result.edges).first(result.edgeCount);
    const auto place = static_cast<std::uint8_t>(std::ranges::find(known, edge) - known.begin());
    if (place == result.edgeCount)
      result.edges.at(result.edgeCount++) = edge;
    result.corners.at(result.cornerCount++) = place;
  }
  return result;
}

CellTable deriveTable(std::uint8_t type, int nodeCount, CellCode& code)
{
  // The contour of a linear cell does not depend on where its nodes are.
  const std::vector<Point> nodes(nodeCount);
  std::vector<double> values(nodeCount);
  CellTable table;
  CellContour contour;
  for (int number = 0; number < 1 << nodeCount; ++number)
  {
    for (int node = 0; node < nodeCount; ++node)
      values[node] = (number >> node & 1) != 0 ? 1 : -1;
    code.contour(type, nodes, values, {}, contour);
    table.cases.push_back(caseOf(contour, values));
    table.cornersPerPrimitive = std::max(table.cornersPerPrimitive, contour.corners);
  }
  return table;
}

} // namespace

const CellTable* CellCases::tableOf(const CellShape& shape) const
{
  const int nodes = nodesOfLinear(shape.type);
  if (nodes == 0)
    return nullptr;
  if (shape.points != nodes || shape.extra != 0)
    throw BadMesh("a cell of type " + std::to_string(shape.type) + " has " +
                  std::to_string(shape.points) + " points");
  std::call_once(once_[shape.type],
                 [&] { tables_[shape.type] = deriveTable(shape.type, nodes, *factory_()); });
  return &tables_[shape.type];
}

} // namespace isoindex
