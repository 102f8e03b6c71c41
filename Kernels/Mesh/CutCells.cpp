#include "Kernels/Mesh/CutCells.h"

#include "Kernels/Core/Handedness.h"
#include "Kernels/Mesh/CaseQueue.h"

#include <limits>

namespace isoindex
{
namespace
{

/// Dispatches to a compile-time node count, so that loops over nodes are unrolled. Zero means any
/// count.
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

std::uint16_t largestOf(std::span<const std::uint16_t> ids)
{
  // Signed, because every x86 processor has a vector instruction for that.
  constexpr unsigned flip = 0x8000;
  std::int16_t largest = std::numeric_limits<std::int16_t>::min();
#pragma GCC unroll 4
  for (const std::uint16_t id : ids)
    largest = std::max(largest, static_cast<std::int16_t>(id ^ flip));
  return static_cast<std::uint16_t>(largest) ^ flip;
}

/// Zero unless the nodes' bands differ.
template <int Nodes, bool OneIsovalue, typename Id, typename BandAt>
unsigned differencesOf(const Id* ids, std::int64_t nodes, const BandAt& bandAt)
{
  const Band first = bandAt(ids[0]);
  if constexpr (OneIsovalue && Nodes > 0)
  {
    // Each band is then 0 or 1. A cell with a NaN may pass or not, and gives nothing either way.
    Band sum = first;
    for (int node = 1; node < Nodes; ++node)
      sum += bandAt(ids[node]);
    return sum % Nodes;
  }
  unsigned differences = 0;
  for (std::int64_t node = 1; node < nodes; ++node)
    differences |= first ^ bandAt(ids[node]);
  return differences;
}

/// Appends the cells whose nodes' bands differ. It first collects 64 cells as bits of a word, which
/// needs no branch and no store.
template <int Nodes, bool OneIsovalue, typename Id>
std::uint32_t* findCrossed(const CellRun& run, std::uint32_t firstCell, const Band* bands,
                           std::uint64_t pointCount, std::uint32_t* __restrict out)
{
  const std::int64_t nodes = Nodes > 0 ? Nodes : run.shape.points;
  const std::int64_t length = Nodes > 0 ? Nodes : run.shape.length();
  const auto* ids = static_cast<const Id*>(run.ids);
  // An index has 16-bit ids, which can be validated in bulk with vector instructions.
  constexpr bool checksFirst = Nodes > 0 && sizeof(Id) == 2;
  const auto bandAt = [&](Id id) -> Band
  {
    if (!checksFirst && static_cast<std::uint64_t>(id) >= pointCount) [[unlikely]]
      throwMissingPoint();
    return bands[id];
  };
  constexpr std::int64_t perWord = 64;
  for (std::int64_t done = 0; nodes > 0 && done < run.count; done += perWord)
  {
    const std::int64_t count = std::min<std::int64_t>(perWord, run.count - done);
    if constexpr (checksFirst)
      if (largestOf({ids, ids + count * Nodes}) >= pointCount)
        throwMissingPoint();
    const std::int64_t ahead = done + 3 * perWord <= run.count ? 2 * perWord * length : 0;
    std::uint64_t crossed = 0;
#pragma GCC unroll 8
    for (std::int64_t cell = 0; cell < count; ++cell, ids += length)
    {
      __builtin_prefetch(ids + ahead);
      crossed = 2 * crossed + (differencesOf<Nodes, OneIsovalue>(ids, nodes, bandAt) != 0 ? 1 : 0);
    }
    std::uint32_t* const first = out;
    for (; crossed != 0; crossed &= crossed - 1)
      *out++ = firstCell + done + count - 1 - std::countr_zero(crossed);
    std::reverse(first, out);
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

/// It is flattened so that the corners stay in registers.
template <typename Coordinate, int Nodes, typename Id>
[[gnu::flatten]] bool isLeftHanded(const std::array<ArrayView, 3>& coordinates, std::uint8_t type,
                                   const Id* ids)
{
  const auto& [x, y, z] = coordinates;
  const auto nodeAt = [&x = x, &y = y, &z = z, ids](int node) -> Point {
    return {x.at<Coordinate>(ids[node]), y.at<Coordinate>(ids[node]), z.at<Coordinate>(ids[node])};
  };
  if constexpr (Nodes == 4)
    return type == cellType::tetrahedron && handednessOfCell(cellType::tetrahedron, nodeAt) < 0;
  else
    return handednessOfCell(type, nodeAt) < 0;
}

template <int Nodes, typename Id>
void cutRun(const CellTable& table, const MeshPatch& patch, const CellRun& run,
            std::uint32_t runStart, std::span<const std::uint32_t> crossed, const Band* bands,
            Fragment& fragment)
{
  const std::int64_t nodes = Nodes > 0 ? Nodes : run.shape.points;
  const auto idsOf = [&](std::size_t i)
  { return static_cast<const Id*>(run.ids) + (crossed[i] - runStart) * nodes; };
  const auto caseOf = [&](const Id* ids, unsigned isovalue)
  {
    unsigned number = 0;
    for (std::int64_t node = 0; node < nodes; ++node)
      number |= unsigned{bands[ids[node]] > isovalue} << node;
    return number;
  };
  struct Crossing
  {
    unsigned isovalue, end, firstCase;
    unsigned side; ///< Where the cases for the cell's handedness start.
  };
  const auto sideOf = [&](const Id* ids)
  {
    const bool isLeft = patch.coordinates[0].type == ScalarType::Float32
                            ? isLeftHanded<float, Nodes>(patch.coordinates, run.shape.type, ids)
                            : isLeftHanded<double, Nodes>(patch.coordinates, run.shape.type, ids);
    return unsigned{isLeft} << nodes;
  };
  constexpr std::size_t chunk = 64;
  std::array<Crossing, chunk> crossings;
  CaseQueue queue(table, fragment);
  for (std::size_t first = 0; first < crossed.size(); first += chunk)
  {
    const std::size_t last = std::min(first + chunk, crossed.size());
    // These loads are separated from the queue's stores, which they might otherwise wait for. See
    // `readThenWrite`.
    for (std::size_t i = first; i < last; ++i)
    {
      const auto [isovalue, end] = crossingIsovalues(idsOf(i), nodes, bands);
      crossings[i - first] = {isovalue, patch.cells.ghostFlagsOf(crossed[i]) == 0 ? end : 0,
                              caseOf(idsOf(i), isovalue), sideOf(idsOf(i))};
    }
    for (std::size_t i = first; i < last; ++i)
      for (auto [isovalue, end, number, side] = crossings[i - first]; isovalue < end;)
      {
        queue.add<Nodes>(side + number, idsOf(i), crossed[i], isovalue);
        if (++isovalue < end)
          number = caseOf(idsOf(i), isovalue);
      }
  }
  queue.flush();
}

} // namespace

template <typename Id>
void CellCutter::cutOthers(const MeshPatch& patch, const CellRun& run, std::uint32_t runStart,
                           std::span<const std::uint32_t> crossed, const Band* bands,
                           Fragment& fragment)
{
  for (const std::uint32_t cell : crossed)
  {
    if (patch.cells.ghostFlagsOf(cell) != 0)
      continue;
    const Id* ids = static_cast<const Id*>(run.ids) + (cell - runStart) * run.shape.length();
    ids_.assign(ids, ids + run.shape.length());
    for (auto [number, last] = crossingIsovalues(ids, run.shape.points, bands); number < last;
         ++number)
      others_.cut(patch, {cell, run.shape, ids_}, number, isovalues_[number], fragment);
  }
}

template <typename Id>
void CellCutter::cutAll(const MeshPatch& patch, const Band* bands, Fragment& fragment)
{
  std::uint32_t* const crossed = crossed_.ensure(patch.cells.count() + 1);
  std::uint32_t* end = crossed;
  std::uint32_t firstCell = 0;
  for (const CellRun& run : patch.cells.runs)
  {
    withNodeCount(run.shape,
                  [&](auto nodes)
                  {
                    const auto find = isovalues_.size() == 1 ? findCrossed<nodes(), true, Id>
                                                             : findCrossed<nodes(), false, Id>;
                    end = find(run, firstCell, bands, patch.pointCount, end);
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
    const CellTable* table = CellCases::tableOf(run.shape);
    const std::uint32_t* const runEnd =
        std::lower_bound(next, static_cast<const std::uint32_t*>(end), firstCell);
    const std::span cells(std::exchange(next, runEnd), runEnd);
    if (table != nullptr)
      withNodeCount(run.shape, [&](auto nodes)
                    { cutRun<nodes(), Id>(*table, patch, run, runStart, cells, bands, fragment); });
    else
      cutOthers<Id>(patch, run, runStart, cells, bands, fragment);
  }
}

void CellCutter::cut(const MeshPatch& patch, const Band* bands, Fragment& fragment)
{
  fragment.clear();
  withIdType(patch.cells.idType, [&]<typename Id>(Id) { cutAll<Id>(patch, bands, fragment); });
}

} // namespace isoindex
