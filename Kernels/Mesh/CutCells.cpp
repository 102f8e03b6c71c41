#include "Kernels/Mesh/CutCells.h"

namespace isoindex
{
namespace
{

/// With a fixed number of nodes the compiler unrolls the loops over them. Zero stands for any.
template <typename Function>
void withNodeCount(const CellShape& shape, Function&& function)
{
  if (shape.extra == 0 && shape.points == 4)
    function(std::integral_constant<int, 4>());
  else if (shape.extra == 0 && shape.points == 8)
    function(std::integral_constant<int, 8>());
  else
    function(std::integral_constant<int, 0>());
}

/// Appends the cells whose nodes' bands differ, without a branch on the outcome.
template <int Nodes, typename Id>
std::uint32_t* findCrossed(const CellRun& run, std::uint32_t firstCell, const Band* bands,
                           std::uint64_t pointCount, std::uint32_t* __restrict out)
{
  const std::int64_t nodes = Nodes > 0 ? Nodes : run.shape.points;
  const std::int64_t length = Nodes > 0 ? Nodes : run.shape.length();
  const auto bandAt = [&](Id id) -> unsigned
  {
    if (static_cast<std::uint64_t>(id) >= pointCount) [[unlikely]]
      throwMissingPoint();
    return bands[id];
  };
  const auto* ids = static_cast<const Id*>(run.ids);
  const auto end = static_cast<std::uint32_t>(firstCell + run.count);
  for (std::uint32_t cell = firstCell; cell < end && nodes > 0; ++cell, ids += length)
  {
    const unsigned first = bandAt(ids[0]);
    unsigned differences = 0;
    for (std::int64_t node = 1; node < nodes; ++node)
      differences |= first ^ bandAt(ids[node]);
    *out = cell;
    out += differences != 0 ? 1 : 0;
  }
  return out;
}

/// The isovalues from `first` to `second` cross the cell. None do if it has a NaN corner.
template <typename Id>
std::pair<unsigned, unsigned> crossingIsovalues(const Id* ids, std::int64_t nodes,
                                                const Band* bands)
{
  unsigned least = bandOfNan;
  unsigned most = 0;
  for (std::int64_t node = 0; node < nodes; ++node)
  {
    least = std::min<unsigned>(least, bands[ids[node]]);
    most = std::max<unsigned>(most, bands[ids[node]]);
  }
  return {least, most == bandOfNan ? least : most};
}

template <int Nodes, typename Id>
void cutLinear(const CellTable& table, const Id* ids, std::int64_t anyNodes, std::uint32_t cell,
               const Band* bands, Fragment& fragment)
{
  const std::int64_t nodes = Nodes > 0 ? Nodes : anyNodes;
  Fragment::Primitives& out = fragment.primitives[table.cornersPerPrimitive - 1];
  for (auto [isovalue, end] = crossingIsovalues(ids, nodes, bands); isovalue < end; ++isovalue)
  {
    unsigned number = 0;
    for (std::int64_t node = 0; node < nodes; ++node)
      number |= unsigned{bands[ids[node]] > isovalue} << node;
    const CellCase& entry = table.cases[number];
    std::array<std::uint32_t, 12> points;
    for (int edge = 0; edge < entry.edgeCount; ++edge)
      points[edge] = fragment.points.numberOf(
          PointKey::ofEdge(ids[entry.edges[edge][0]], ids[entry.edges[edge][1]], isovalue));
    for (int corner = 0; corner < entry.cornerCount; ++corner)
      out.corners.push_back(points[entry.corners[corner]]);
    for (int corner = 0; corner < entry.cornerCount; corner += table.cornersPerPrimitive)
      out.cells.push_back(cell);
  }
}

} // namespace

template <typename Id>
void CellCutter::cutAll(const MeshPatch& patch, const Band* bands, Fragment& fragment)
{
  std::uint32_t* const crossed = crossed_.ensure(patch.cells.count() + 1);
  std::uint32_t* end = crossed;
  std::uint32_t firstCell = 0;
  for (const CellRun& run : patch.cells.runs)
  {
    withNodeCount(run.shape,
                  [&](auto nodes) {
                    end = findCrossed<nodes(), Id>(run, firstCell, bands, patch.pointCount, end);
                  });
    firstCell += run.count;
  }
  fragment.points.reset(2 * (end - crossed));

  const std::uint32_t* next = crossed;
  firstCell = 0;
  for (const CellRun& run : patch.cells.runs)
  {
    const std::uint32_t runStart = std::exchange(firstCell, firstCell + run.count);
    if (next == end || *next >= firstCell)
      continue;
    const CellTable* table = cases_.tableOf(run.shape);
    const auto cutOne = [&](auto nodes, std::uint32_t cell)
    {
      const Id* ids = static_cast<const Id*>(run.ids) + (cell - runStart) * run.shape.length();
      if (table != nullptr)
        return cutLinear<nodes()>(*table, ids, run.shape.points, cell, bands, fragment);
      ids_.assign(ids, ids + run.shape.length());
      for (auto [number, last] = crossingIsovalues(ids, run.shape.points, bands); number < last;
           ++number)
        others_.cut(patch, {cell, run.shape, ids_}, number, isovalues_[number], fragment);
    };
    withNodeCount(run.shape,
                  [&](auto nodes)
                  {
                    for (; next != end && *next < firstCell; ++next)
                      if (patch.cells.markOf(*next) == 0)
                        cutOne(nodes, *next);
                  });
  }
}

void CellCutter::cut(const MeshPatch& patch, const Band* bands, Fragment& fragment)
{
  fragment.clear();
  withIdType(patch.cells.idType, [&]<typename Id>(Id) { cutAll<Id>(patch, bands, fragment); });
}

} // namespace isoindex
