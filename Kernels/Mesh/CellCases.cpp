#include "Kernels/Mesh/CellCases.h"

#include "Kernels/Core/CaseTables.h"
#include "Kernels/Core/Handedness.h"

#include <algorithm>
#include <mutex>
#include <string>

namespace isoindex
{
namespace
{

/// The linear cell that a higher-order volume cell's first nodes make up. Otherwise zero.
std::uint8_t linearTypeOf(std::uint8_t type)
{
  constexpr std::array<std::array<std::uint8_t, 6>, 4> families{
      {{cellType::tetrahedron, 24, 71, 78},
       {cellType::hexahedron, 25, 29, 33, 72, 79},
       {cellType::wedge, 26, 31, 32, 73, 80},
       {cellType::pyramid, 27, 37}}};
  for (const auto& family : families)
    if (std::ranges::count(family, type) > 0)
      return family.front();
  return 0;
}

/// The nodes of a right-handed volume cell.
std::vector<Point> referenceNodes(std::uint8_t type)
{
  switch (type)
  {
  case cellType::tetrahedron:
    return {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
  case cellType::wedge:
    return {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {1, 0, 1}, {0, 1, 1}};
  case cellType::pyramid:
    return {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}, {0.5, 0.5, 1}};
  case cellType::voxel:
    return {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {1, 1, 0}, {0, 0, 1}, {1, 0, 1}, {0, 1, 1}, {1, 1, 1}};
  default:
    return {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}, {0, 0, 1}, {1, 0, 1}, {1, 1, 1}, {0, 1, 1}};
  }
}

/// Whether the case's triangles, with their points in the middles of the edges, face the outside.
bool facesOutside(const CellCase& entry, std::span<const Point> nodes)
{
  double facing = 0;
  for (int first = 0; first < entry.cornerCount; first += 3)
  {
    std::array<Point, 3> middles{};
    Point outwards{};
    for (int corner = 0; corner < 3; ++corner)
    {
      const auto [inside, outside] = entry.edges[entry.corners[first + corner]];
      middles[corner] = between(nodes[inside], nodes[outside], 0.5);
      outwards = plus(outwards, minus(nodes[outside], nodes[inside]));
    }
    facing += dot(cross(minus(middles[1], middles[0]), minus(middles[2], middles[0])), outwards);
  }
  return facing >= 0;
}

/// Edges are listed in the order in which the corners first name them. The device relies on that.
void addCorner(const std::array<std::uint8_t, 2>& edge, CellCase& entry)
{
  const auto known = std::span(entry.edges).first(entry.edgeCount);
  const auto place = static_cast<std::uint8_t>(std::ranges::find(known, edge) - known.begin());
  if (place == entry.edgeCount)
    entry.edges.at(entry.edgeCount++) = edge;
  entry.corners.at(entry.cornerCount++) = place;
}

CellCase reversed(const CellCase& entry)
{
  CellCase result;
  for (int first = 0; first < entry.cornerCount; first += 3)
    for (const int corner : {0, 2, 1})
      addCorner(entry.edges[entry.corners[first + corner]], result);
  return result;
}

/// Winds the cases for a right-handed cell, and appends those of a left-handed one.
void orient(std::uint8_t type, CellTable& table)
{
  const std::vector<Point> nodes = referenceNodes(type);

  for (std::size_t number = 0, count = table.cases.size(); number < count; ++number)
  {
    if (!facesOutside(table.cases[number], nodes))
      table.cases[number] = reversed(table.cases[number]);
    table.cases.push_back(reversed(table.cases[number]));
  }
}

CellTable makeTable(std::uint8_t type, const LinearCellCases& cases)
{
  CellTable table{cases.cornersPerPrimitive, {}};
  for (const std::vector<LinearCellCases::Edge>& corners : cases.corners)
    for (CellCase& entry = table.cases.emplace_back(); const LinearCellCases::Edge& edge : corners)
      addCorner(edge, entry);
  if (table.cornersPerPrimitive == 3)
    orient(type, table);
  return table;
}

} // namespace

const CellTable* CellCases::tableOf(const CellShape& shape)
{
  static std::array<std::once_flag, cellType::pyramid + 1> once;
  static std::array<CellTable, cellType::pyramid + 1> tables;
  const LinearCellCases* cases = linearCellCases(shape.type);
  if (cases == nullptr)
    return nullptr;
  if (shape.points != cases->nodeCount || shape.extra != 0)
    throw BadMesh("a cell of type " + std::to_string(shape.type) + " has " +
                  std::to_string(shape.points) + " points");
  std::call_once(once[shape.type], [&] { tables[shape.type] = makeTable(shape.type, *cases); });
  return &tables[shape.type];
}

std::unique_ptr<CellCode> CellCases::makeCellCode(std::uint8_t type) const
{
  if (!factory_)
    throw BadMesh("a cell has the type " + std::to_string(type) +
                  ", which is not linear and needs VTK's code. Contour it in ParaView, or with "
                  "`isoindex contour`");
  return factory_();
}

int handednessOfHigherOrder(std::uint8_t type, std::span<const Point> nodes)
{
  return handednessOfCell(linearTypeOf(type), [&](int node) { return nodes[node]; });
}

} // namespace isoindex
