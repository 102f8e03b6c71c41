#include "Kernels/Grid/Crossings.h"

#include "Kernels/Grid/ListBits.h"

#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "Kernels/Grid/Crossings.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace isoindex::HWY_NAMESPACE
{
namespace hn = hwy::HWY_NAMESPACE;

/// Lists are written a vector at a time, so they have this many spare elements.
constexpr std::size_t slack = 64;

/// The bit arrays that `markCrossed` writes, `shape.words` apart: the crossed x-, y- and z-edges,
/// and the crossed cells.
constexpr std::size_t ofCells = 3;
constexpr std::size_t arrayCount = 4;

/// The number of words that are tested together. Every target's vector width must divide it.
constexpr std::size_t wordsPerGroup = WordGroups::wordsEach;

/// Calls `function` with four vectors of bits: the crossed x-, y- and z-edges, and the crossed
/// cells. If rows are whole words, no shift needs bits from the next word.
template <bool RowsAreWords, typename Function>
HWY_INLINE void compareWithNeighbours(const Word* inside, std::size_t dy, std::size_t dz,
                                      Function function)
{
  const hn::CappedTag<Word, wordsPerGroup> d;
  const auto from = [&](std::size_t distance) HWY_ATTR
  {
    const Word* at = inside + distance / wordBits;
    const auto shift = static_cast<int>(distance % wordBits);
    if constexpr (RowsAreWords)
      return hn::LoadU(d, at);
    else
      return hn::Or(hn::ShiftRightSame(hn::LoadU(d, at), shift),
                    hn::ShiftLeftSame(hn::ShiftLeft<1>(hn::LoadU(d, at + 1)), 63 - shift));
  };
  const auto here = hn::LoadU(d, inside);
  const auto y = hn::Xor(here, from(dy));
  const auto z = hn::Xor(here, from(dz));
  const auto near = hn::Or(hn::Or(y, z), hn::Xor(here, from(dy + dz)));
  if constexpr (RowsAreWords)
  {
    // The last sample of a row starts no edge along x.
    const auto x =
        hn::And(hn::Xor(here, hn::ShiftRight<1>(here)), hn::Set(d, lowBits(wordBits - 1)));
    function(x, y, z, hn::Or(hn::Or(x, near), hn::ShiftRight<1>(near)));
  }
  else
  {
    const auto x = hn::Xor(here, from(1));
    function(x, y, z,
             hn::Or(hn::Or(hn::Or(x, near), hn::Xor(here, from(1 + dy))),
                    hn::Or(hn::Xor(here, from(1 + dz)), hn::Xor(here, from(1 + dy + dz)))));
  }
}

/// Writes only the groups of words in which something is crossed, packed together. `starts` gets
/// each group's first bit position. Returns the number of groups.
template <bool RowsAreWords>
std::size_t markCrossed(const BrickShape& shape, const BrickMasks& masks, const Word* inside,
                        std::uint32_t* HWY_RESTRICT starts, Word* HWY_RESTRICT crossed)
{
  const hn::CappedTag<Word, wordsPerGroup> d;
  const std::size_t dy = shape.strides[1];
  const std::size_t dz = shape.strides[2];
  std::size_t count = 0;
  for (std::size_t word = shape.firstWord, end = shape.endWord; word < end; word += wordsPerGroup)
  {
    auto any = hn::Zero(d);
    for (std::size_t lane = 0; lane < wordsPerGroup; lane += hn::Lanes(d))
      compareWithNeighbours<RowsAreWords>(inside + word + lane, dy, dz,
                                          [&](auto, auto, auto, auto cells) HWY_ATTR
                                          { any = hn::Or(any, cells); });
    starts[count] = word * wordBits;
    count += hn::AllTrue(d, hn::Eq(any, hn::Zero(d))) ? 0 : 1;
  }

  const std::array<const Word*, arrayCount> wanted{masks.edges[0].data(), masks.edges[1].data(),
                                                   masks.edges[2].data(), masks.cells.data()};
  const std::size_t apart = shape.words;
  for (std::size_t group = 0; group < count; ++group)
    for (std::size_t lane = 0; lane < wordsPerGroup; lane += hn::Lanes(d))
    {
      const std::size_t word = starts[group] / wordBits + lane;
      compareWithNeighbours<RowsAreWords>(
          inside + word, dy, dz,
          [&](auto... bits) HWY_ATTR
          {
            std::size_t array = 0;
            ((hn::StoreU(hn::And(bits, hn::LoadU(d, wanted[array] + word)), d,
                         crossed + array * apart + group * wordsPerGroup + lane),
              ++array),
             ...);
          });
    }
  return count;
}

/// Not Highway's Compress, which copies its table on every call when GCC compiles it for AVX2.
template <typename Tag, typename Vector>
HWY_INLINE void appendChosen(Tag d, Vector values, unsigned chosen, std::uint32_t*& out)
{
  const auto places =
      hn::PromoteTo(d, hn::LoadU(hn::Rebind<std::uint8_t, Tag>(), placesOfBits[chosen].data()));
  hn::StoreU(hn::TableLookupLanes(values, hn::IndicesFromVec(d, places)), d, out);
  out += hwy::PopCount(chosen);
}

/// Turns bit positions into `EdgeBits`, and appends each to one of two lists.
void describeEdges(const BrickShape& shape, int axis, const std::uint32_t* positions,
                   std::size_t count, std::uint32_t*& interior, std::uint32_t*& onSeams)
{
  const hn::CappedTag<std::int32_t, 8> d;
  const hn::Rebind<float, decltype(d)> real;
  const hn::RebindToUnsigned<decltype(d)> bits;
  const auto constant = [&](auto value) HWY_ATTR
  { return hn::Set(d, static_cast<std::int32_t>(value)); };
  // Exact: a quotient is at least 0.5 / 131^2 from an integer, and float is off by less.
  const auto divide = [&](auto value, std::size_t divisor) HWY_ATTR
  {
    return hn::ConvertTo(d, hn::Mul(hn::Add(hn::ConvertTo(real, value), hn::Set(real, 0.5F)),
                                    hn::Set(real, 1.0F / static_cast<float>(divisor))));
  };

  // A side has a halo exactly if it has a neighbour. An edge never lies in a face that is
  // perpendicular to it.
  Index3 low{};
  Index3 high{};
  for (int side = 0; side < 3; ++side)
  {
    low[side] = side != axis && shape.corners.begin[side] > 0 ? shape.corners.begin[side] : -1;
    high[side] = shape.corners.end[side] < shape.size[side] ? shape.corners.end[side] - 1 : -1;
  }
  const auto seamStep = [&](auto index, int side, int weight) HWY_ATTR
  {
    return hn::Sub(hn::IfThenElseZero(hn::Eq(index, constant(high[side])), constant(weight)),
                   hn::IfThenElseZero(hn::Eq(index, constant(low[side])), constant(weight)));
  };

  const auto strides = shape.strides;
  std::uint32_t* inner = interior;
  std::uint32_t* outer = onSeams;
  for (std::size_t done = 0; done < count; done += hn::Lanes(d))
  {
    const auto position = hn::BitCast(d, hn::LoadU(bits, positions + done));
    const auto k = divide(position, strides[2]);
    const auto inPlane = hn::Sub(position, hn::Mul(k, constant(strides[2])));
    const auto j = divide(inPlane, strides[1]);
    const auto i = hn::Sub(inPlane, hn::Mul(j, constant(strides[1])));
    const auto seam = hn::Add(hn::Add(constant(interiorSeam), seamStep(i, 0, 1)),
                              hn::Add(seamStep(j, 1, 3), seamStep(k, 2, 9)));
    const auto edge =
        hn::BitCast(bits, hn::Or(hn::Or(hn::Or(i, hn::ShiftLeft<8>(j)), hn::ShiftLeft<16>(k)),
                                 hn::Or(constant(axis << EdgeBits::axisShift),
                                        hn::ShiftLeft<EdgeBits::seamShift>(seam))));
    std::array<std::uint8_t, 8> isInterior{};
    hn::StoreMaskBits(d, hn::Eq(seam, constant(interiorSeam)), isInterior.data());
    const auto valid = static_cast<unsigned>(lowBits(std::min(count - done, hn::Lanes(d))));
    appendChosen(bits, edge, isInterior[0] & valid, inner);
    appendChosen(bits, edge, ~isInterior[0] & valid, outer);
  }
  interior = inner;
  onSeams = outer;
}

/// Appends the seam edges to the list, grouped by seam with a stable counting sort.
void appendBySeam(std::span<const std::uint32_t> onSeams, CrossingLists& lists,
                  BrickCrossings& result)
{
  std::array<std::uint32_t, seamCount> counts{};
  for (const std::uint32_t edge : onSeams)
    ++counts[edge >> EdgeBits::seamShift];
  std::array<std::uint32_t*, seamCount> next{};
  for (int seam = 0; seam < seamCount; ++seam)
  {
    if (seam == interiorSeam)
      continue;
    result.edges[seam] = {lists.edgeCount, counts[seam]};
    next[seam] = lists.edges.data() + lists.edgeCount;
    lists.edgeCount += counts[seam];
  }
  for (const std::uint32_t edge : onSeams)
    *next[edge >> EdgeBits::seamShift]++ = edge;
}

/// Turns bit positions into `CellBits`, in place, and returns their number of triangles.
template <bool RowsAreWords>
std::int64_t describeCells(const BrickShape& shape, const Word* inside, const CaseTable& table,
                           std::span<std::uint32_t> cells)
{
  const auto dy = static_cast<std::uint32_t>(RowsAreWords ? wordBits : shape.strides[1]);
  const auto dz = static_cast<std::uint32_t>(shape.strides[2]);
  const std::array<std::uint32_t, 4> rows{0, dy, dz, dy + dz};
  const CaseTable::Case* cases = table.cases();
  std::int64_t triangles = 0;
  for (std::uint32_t& cell : cells)
  {
    // The paper's edge-based case: four x-edges of two bits each (section 3.1).
    unsigned cellCase = 0;
    for (int row = 3; row >= 0; --row)
    {
      std::uint32_t bits = 0;
      const std::uint32_t at = cell + rows[row];
      std::memcpy(&bits,
                  reinterpret_cast<const std::uint8_t*>(inside) +
                      (RowsAreWords ? std::size_t{cell / 8} + rows[row] / 8 : at / 8),
                  sizeof(bits));
      cellCase = 4 * cellCase + (bits >> (RowsAreWords ? cell : at) % 8 & 3U);
    }
    triangles += cases[cellCase].count;
    cell = CellBits::of(cell, cellCase);
  }
  return triangles;
}

BrickCrossings find(const BrickShape& shape, const BrickMasks& masks, const Word* inside,
                    const CaseTable& cases, CrossingScratch& scratch, CrossingLists& lists)
{
  const std::size_t samples = product(shape.size);
  Word* crossed = scratch.words.ensure(arrayCount * shape.words);
  std::uint32_t* nonZero = scratch.nonZeroBytes.ensure(8 * shape.words);
  std::uint32_t* positions = scratch.positions.ensure(samples + slack);
  std::uint32_t* const seamEdges = scratch.seamEdges.ensure(3 * samples + slack);
  std::uint32_t* const starts = scratch.groupStarts.ensure(shape.words / wordsPerGroup + 1);
  const bool rowsAreWords = shape.strides[1] == wordBits;
  const WordGroups groups{
      starts,
      wordsPerGroup * (rowsAreWords ? markCrossed<true> : markCrossed<false>)(shape, masks, inside,
                                                                              starts, crossed)};

  BrickCrossings result;
  const std::size_t firstEdge = lists.edgeCount;
  std::uint32_t* seamEnd = seamEdges;
  for (int axis = 0; axis < 3; ++axis)
  {
    const std::size_t count = listBits(crossed + axis * shape.words, groups, nonZero, positions);
    const std::size_t needed = lists.edgeCount + (seamEnd - seamEdges) + count + slack;
    std::uint32_t* interior = lists.edges.ensure(needed, lists.edgeCount) + lists.edgeCount;
    describeEdges(shape, axis, positions, count, interior, seamEnd);
    lists.edgeCount = interior - lists.edges.data();
  }
  result.edges[interiorSeam] = {firstEdge, lists.edgeCount - firstEdge};
  appendBySeam({seamEdges, seamEnd}, lists, result);

  result.allEdges = {firstEdge, lists.edgeCount - firstEdge};

  // A crossed cell has at least three crossed edges, and an edge at most four cells.
  std::uint32_t* cells =
      lists.cells.ensure(lists.cellCount + 2 * result.allEdges.count + slack, lists.cellCount) +
      lists.cellCount;
  result.cells = {lists.cellCount,
                  listBits(crossed + ofCells * shape.words, groups, nonZero, cells)};
  lists.cellCount += result.cells.count;
  result.triangles =
      (rowsAreWords ? describeCells<true> : describeCells<false>)(shape, inside, cases,
                                                                  {cells, result.cells.count});
  return result;
}

} // namespace isoindex::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace isoindex
{

HWY_EXPORT(find);

BrickCrossings findCrossings(const BrickShape& shape, const BrickMasks& masks, const Word* inside,
                             const CaseTable& cases, CrossingScratch& scratch, CrossingLists& lists)
{
  return HWY_DYNAMIC_DISPATCH(find)(shape, masks, inside, cases, scratch, lists);
}

} // namespace isoindex
#endif
