#include "Kernels/Grid/EmitTriangles.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "Kernels/Grid/EmitTriangles.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include <hwy/cache_control.h>

HWY_BEFORE_NAMESPACE();
namespace isoindex::HWY_NAMESPACE
{

namespace hn = hwy::HWY_NAMESPACE;

constexpr std::size_t vectorSlack = 16;

/// The point id of each crossed edge near the cells being written, at `3 * bit position + axis`. It
/// is a ring buffer of a few planes, because an array for the whole brick would not stay in the
/// cache.
template <typename Id>
class EdgeIds
{
public:
  EdgeIds(const BrickShape& shape, const CrossingLists& lists, const BrickCrossings& crossings,
          const BrickIds& ids, Scratch<std::uint32_t>& places, Scratch<Id>& ring)
      : reach_(shape.position({1, 1, 1})),
        size_(std::max<std::uint32_t>(std::bit_ceil(reach_ + reach_ / 2), 8192)),
        ring_(ring.ensure(3 * size_ + 2 * vectorSlack) + vectorSlack)
  {
    // A place is four times the bit position, plus the axis.
    const auto [first, count] = crossings.allEdges;
    const std::uint32_t* HWY_RESTRICT edges = lists.edges.data() + first;
    std::uint32_t* HWY_RESTRICT out = places.ensure(count);
    const auto dy = static_cast<std::uint32_t>(4 * shape.strides[1]);
    const auto dz = static_cast<std::uint32_t>(4 * shape.strides[2]);
    for (std::size_t number = 0; number < count; ++number)
    {
      const std::uint32_t edge = edges[number];
      out[number] = 4 * (edge & 255U) + dy * (edge >> 8 & 255U) + dz * (edge >> 16 & 255U) +
                    EdgeBits::axis(edge);
    }

    // A seam lists its edges by axis, and then by position.
    wraps_ = product(shape.size) + reach_ > size_;
    for (std::uint32_t seams = crossings.crossedSeams(); seams != 0; seams &= seams - 1)
    {
      const int seam = std::countr_zero(seams);
      const std::uint32_t* const begin = out + (crossings.edges[seam].first - first);
      const std::uint32_t* const end = begin + crossings.edges[seam].count;
      for (const std::uint32_t* next = begin; next < end; next = runs_[runCount_++].end)
        runs_[runCount_] = {next,
                            wraps_ ? std::partition_point(next, end,
                                                          [&](std::uint32_t place)
                                                          { return place % 4 == *next % 4; })
                                   : end,
                            static_cast<Id>(ids.firstOfSeam[seam] + (next - begin))};
    }
  }

  const Id* ring() const { return ring_; }
  std::uint32_t mask() const { return size_ - 1; }

  /// Advances the ring to the cell at `position`. Returns the position up to which cells can be
  /// looked up.
  std::uint32_t advanceTo(std::uint32_t position)
  {
    const std::uint32_t first = wraps_ ? position : 0;
    const std::uint32_t end = 4 * (first + size_);
    const std::uint32_t wrap = mask();
    Id* HWY_RESTRICT const ids = ring_;
    for (Run& run : std::span(runs_).first(runCount_))
    {
      const std::uint32_t* next = run.next;
      const std::uint32_t* const last = run.end;
      Id id = run.id;
      for (; next < last && *next < 4 * first; ++next)
        ++id;
      for (; next < last && *next < end; ++next)
        ids[3 * (*next / 4 & wrap) + *next % 4] = id++;
      run = {next, last, id};
    }
    std::copy_n(ids, 3, ids + 3 * size_);
    return first + size_ - reach_;
  }

private:
  struct Run
  {
    const std::uint32_t* next;
    const std::uint32_t* end;
    Id id;
  };

  std::uint32_t reach_; ///< From a cell's first corner to its last.
  std::uint32_t size_;
  Id* ring_;
  bool wraps_ = false;
  std::array<Run, std::size_t{3} * seamCount> runs_;
  std::size_t runCount_ = 0;
};

/// Each cell's twelve ids are loaded into two vectors, in the lanes of `CaseTable::lanes`, and
/// shuffled into its triangles. That writes up to 16 ids past the last.
template <typename Id>
Id* listCorners(const BrickShape& shape, const CaseTable& table,
                std::span<const std::uint32_t> cells, const EdgeIds<Id>& edgeIds,
                Id* HWY_RESTRICT next)
{
  const auto dy = static_cast<std::uint32_t>(shape.strides[1]);
  const auto dz = static_cast<std::uint32_t>(shape.strides[2]);
  const auto rowsOf = [=, ring = edgeIds.ring(), mask = edgeIds.mask()](std::uint32_t cell) HWY_ATTR
  {
    const auto row = [&](std::uint32_t distance) HWY_ATTR
    { return ring + std::size_t{3} * ((CellBits::position(cell) + distance) & mask); };
    return std::array{row(0), row(dy), row(dz), row(dy + dz)};
  };
  const CaseTable::Case* const cases = table.cases();
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX2
  if constexpr (sizeof(Id) == 4)
  {
    const hn::FixedTag<std::int32_t, 8> d;
    const hn::Rebind<std::int8_t, decltype(d)> narrow;
    const auto isLane = [&](int lane) HWY_ATTR { return hn::Eq(hn::Iota(d, 0), hn::Set(d, lane)); };
    const auto fromFarRow = isLane(3);
    const auto fromUpperRow = hn::Or(isLane(3), hn::Or(isLane(4), isLane(7)));
    const CaseTable::Lanes* const lanes = table.lanes();
    for (const std::uint32_t cell : cells)
    {
      const auto rows = rowsOf(cell);
      const unsigned cellCase = CellBits::caseOf(cell);
      const auto low = hn::IfThenElse(fromFarRow, hn::LoadU(d, rows[3] - 3), hn::LoadU(d, rows[0]));
      const auto high =
          hn::IfThenElse(fromUpperRow, hn::LoadU(d, rows[2] - 3), hn::LoadU(d, rows[1]));
      for (std::size_t half = 0; half < 16; half += 8)
      {
        const auto wanted = hn::PromoteTo(d, hn::LoadU(narrow, &lanes[cellCase][half]));
        const auto order = hn::IndicesFromVec(d, hn::And(wanted, hn::Set(d, 7)));
        hn::StoreU(hn::IfNegativeThenElse(wanted, hn::TableLookupLanes(high, order),
                                          hn::TableLookupLanes(low, order)),
                   d, next + half);
      }
      next += 3 * cases[cellCase].count;
    }
    return next;
  }
#endif
  for (const std::uint32_t cell : cells)
  {
    const auto rows = rowsOf(cell);
    const auto [first, count] = cases[CellBits::caseOf(cell)];
    for (const CaseTable::Corners& edges : std::span(table.triangles() + first, count))
      for (int corner = 0; corner < 3; ++corner)
        *next++ = rows[edges[corner] / 6][edges[corner] % 6];
  }
  return next;
}

/// Writes `count` values. Whole cache lines use non-temporal stores, which avoids reading them
/// first and keeps the brick in the cache.
template <typename Out, typename ValueAt, typename VectorAt>
HWY_INLINE void streamOut(Out* out, std::size_t count, ValueAt valueAt, VectorAt vectorAt)
{
  constexpr std::size_t line = 64 / sizeof(Out);
  const hn::CappedTag<Out, line> d;
  std::size_t done = 0;
  for (; done < count && reinterpret_cast<std::uintptr_t>(out + done) % 64 != 0; ++done)
    out[done] = valueAt(done);
  for (const std::size_t end = done + (count - done) / line * line; done < end;
       done += hn::Lanes(d))
    hn::Stream(vectorAt(d, done), d, out + done);
  for (; done < count; ++done)
    out[done] = valueAt(done);
}

template <typename Out, typename Id>
void writeCorners(const Id* corners, std::size_t count, Out* out)
{
  streamOut(
      out, count, [&](std::size_t at) HWY_ATTR { return corners[at]; },
      [&](auto d, std::size_t at) HWY_ATTR
      {
        if constexpr (sizeof(Out) == sizeof(Id))
          return hn::LoadU(d, corners + at);
        else
          return hn::PromoteTo(d, hn::LoadU(hn::Rebind<Id, decltype(d)>(), corners + at));
      });
}

template <typename Out>
void writeEnds(std::int64_t firstTriangle, std::int64_t count, Out* offsets)
{
  const auto endAt = [&](std::size_t at) HWY_ATTR
  { return static_cast<Out>(3 * (firstTriangle + static_cast<std::int64_t>(at) + 1)); };
  constexpr std::array<Out, 16> steps{0, 3, 6, 9, 12, 15, 18, 21, 24, 27, 30, 33, 36, 39, 42, 45};
  streamOut(offsets + firstTriangle + 1, count, endAt,
            [&](auto d, std::size_t at) HWY_ATTR
            { return hn::Add(hn::Set(d, endAt(at)), hn::LoadU(d, steps.data())); });
}

template <typename Out, typename Id>
void emitWith(const BrickShape& shape, const CaseTable& table, const CrossingLists& lists,
              const BrickCrossings& crossings, const BrickIds& ids, Scratch<std::uint32_t>& places,
              Scratch<Id>& scratch, SurfaceCells& out)
{
  EdgeIds<Id> edgeIds(shape, lists, crossings, ids, places, scratch);
  std::uint32_t served = 0;

  // Ids that do not fill a cache line stay in `corners` until the next cells are done.
  constexpr std::size_t cellsAtOnce = 256;
  std::array<Id, cellsAtOnce * 3 * CaseTable::maxTrianglesPerCell + 2 * vectorSlack> corners;
  std::size_t waiting = 0;
  Out* next = out.connectivity.buffer.as<Out>() + 3 * ids.firstTriangle;
  for (std::span<const std::uint32_t> cells = lists.cellsOf(crossings); !cells.empty();)
  {
    if (CellBits::position(cells.front()) >= served)
      served = edgeIds.advanceTo(CellBits::position(cells.front()));
    const std::span most = cells.first(std::min(cells.size(), cellsAtOnce));
    const std::size_t taken =
        std::ranges::lower_bound(most, served, {}, &CellBits::position) - most.begin();
    const std::size_t count =
        listCorners(shape, table, cells.first(taken), edgeIds, corners.data() + waiting) -
        corners.data();
    cells = cells.subspan(taken);
    waiting =
        cells.empty()
            ? 0
            : std::min(count, reinterpret_cast<std::uintptr_t>(next + count) % 64 / sizeof(Out));
    writeCorners(corners.data(), count - waiting, next);
    next += count - waiting;
    std::memmove(corners.data(), corners.data() + count - waiting, vectorSlack * sizeof(Id));
  }
  writeEnds(ids.firstTriangle, crossings.triangles, out.offsets.buffer.as<Out>());
  hwy::FlushStream();
}

void emit(const BrickShape& shape, const CaseTable& cases, const CrossingLists& lists,
          const BrickCrossings& crossings, const BrickIds& ids, EdgeIdScratch& scratch,
          SurfaceCells& out)
{
  if (crossings.triangles == 0)
    return;
  // The brick's own points have the highest ids.
  const bool idsAreNarrow = ids.firstPoint + static_cast<std::int64_t>(crossings.allEdges.count) <=
                            std::numeric_limits<std::int32_t>::max();
  if (out.connectivity.type == ScalarType::Int32)
    emitWith<std::int32_t>(shape, cases, lists, crossings, ids, scratch.places, scratch.narrow,
                           out);
  else if (idsAreNarrow)
    emitWith<std::int64_t>(shape, cases, lists, crossings, ids, scratch.places, scratch.narrow,
                           out);
  else
    emitWith<std::int64_t>(shape, cases, lists, crossings, ids, scratch.places, scratch.wide, out);
}

} // namespace isoindex::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace isoindex
{

HWY_EXPORT(emit);

void emitTriangles(const BrickShape& shape, const CaseTable& cases, const CrossingLists& lists,
                   const BrickCrossings& crossings, const BrickIds& ids, EdgeIdScratch& scratch,
                   Surface& surface)
{
  HWY_DYNAMIC_DISPATCH(emit)(shape, cases, lists, crossings, ids, scratch, surface.triangles());
}

} // namespace isoindex
#endif
