#include "Kernels/Core/CaseTables.h"

#include <map>

namespace isoindex
{
namespace
{

/// Each cell type has its number, its node count and the corners of a primitive. Each of its cases
/// follows, as a count of corners and then two nodes for each corner.
constexpr std::uint8_t generatedTables[] = {
#include "CaseTables.inc"
};

std::map<std::uint8_t, LinearCellCases> parseTables()
{
  std::map<std::uint8_t, LinearCellCases> tables;
  for (const std::uint8_t* next = generatedTables; next < std::end(generatedTables);)
  {
    LinearCellCases& table = tables[*next++];
    table.nodeCount = *next++;
    table.cornersPerPrimitive = *next++;
    table.corners.resize(std::size_t{1} << table.nodeCount);
    for (std::vector<LinearCellCases::Edge>& corners : table.corners)
      for (corners.resize(*next++); LinearCellCases::Edge & edge : corners)
        edge = {*next++, *next++};
  }
  return tables;
}

} // namespace

const LinearCellCases* linearCellCases(std::uint8_t type)
{
  static const std::map<std::uint8_t, LinearCellCases> tables = parseTables();
  const auto found = tables.find(type);
  return found != tables.end() ? &found->second : nullptr;
}

} // namespace isoindex
