#include "Kernels/Grid/CaseTable.h"

#include "Kernels/Core/CaseTables.h"
#include "Kernels/Core/Cells.h"

#include <algorithm>
#include <bit>
#include <stdexcept>

namespace isoindex
{
namespace
{

std::uint8_t edgeCode(const CaseTable::Edge& edge, unsigned cellCase)
{
  const auto [low, high] = std::minmax(edge[0], edge[1]);
  const auto axisBit = static_cast<unsigned>(low ^ high);
  if (low < 0 || high > 7 || !std::has_single_bit(axisBit) ||
      (((cellCase >> low) ^ (cellCase >> high)) & 1U) == 0)
    throw std::invalid_argument("the case table names an edge that the surface does not cross");
  return static_cast<std::uint8_t>(3 * low + std::countr_zero(axisBit));
}

std::int8_t laneOf(int code)
{
  constexpr std::array firstOfRow{0, -8, -5, 3};
  return static_cast<std::int8_t>(firstOfRow[code / 6] + code % 6);
}

/// Flying Edges has the hexahedron's cases. A hexahedron swaps corners 2 and 3, and 6 and 7.
CaseTable casesOfHexahedron()
{
  const auto cornerOf = [](int node) { return node ^ (node >> 1 & 1); };
  std::array<std::vector<CaseTable::Triangle>, 256> triangles;
  for (int hexahedronCase = 0; hexahedronCase < 256; ++hexahedronCase)
  {
    int cellCase = 0;
    for (int node = 0; node < 8; ++node)
      cellCase |= (hexahedronCase >> node & 1) << cornerOf(node);
    const auto& edges = linearCellCases(cellType::hexahedron)->corners[hexahedronCase];
    triangles[cellCase].resize(edges.size() / 3);
    for (std::size_t corner = 0; corner < edges.size(); ++corner)
      triangles[cellCase][corner / 3][corner % 3] = {cornerOf(edges[corner][0]),
                                                     cornerOf(edges[corner][1])};
  }
  return CaseTable(triangles);
}

} // namespace

const CaseTable& voxelCases()
{
  static const CaseTable cases = casesOfHexahedron();
  return cases;
}

CaseTable::CaseTable(std::span<const std::vector<Triangle>, 256> trianglesByCase)
{
  for (unsigned cellCase = 0; cellCase < cases_.size(); ++cellCase)
  {
    const std::vector<Triangle>& triangles = trianglesByCase[cellCase];
    if (triangles.size() > maxTrianglesPerCell)
      throw std::invalid_argument("the case table has too many triangles");
    cases_[cellCase] = {static_cast<std::uint16_t>(triangles_.size()),
                        static_cast<std::uint16_t>(triangles.size())};
    for (const Triangle& triangle : triangles)
      triangles_.push_back({edgeCode(triangle[0], cellCase), edgeCode(triangle[1], cellCase),
                            edgeCode(triangle[2], cellCase), 0});
    for (std::size_t corner = 0; corner < 3 * triangles.size(); ++corner)
      lanes_[cellCase][corner] =
          laneOf(triangles_[cases_[cellCase].first + corner / 3][corner % 3]);
  }
}

CaseTable CaseTable::mirrored() const
{
  CaseTable result = *this;
  for (Corners& corners : result.triangles_)
    std::swap(corners[1], corners[2]);
  for (Lanes& lanes : result.lanes_)
    for (int triangle = 0; triangle < maxTrianglesPerCell; ++triangle)
      std::swap(lanes[3 * triangle + 1], lanes[3 * triangle + 2]);
  return result;
}

} // namespace isoindex
