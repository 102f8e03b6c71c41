#include "Kernels/Grid/Crossings.h"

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

/// Writes four bit arrays, `shape.words` apart: crossed x-, y- and z-edges, and crossed cells.
void markCrossed(const BrickShape& shape, const BrickMasks& masks, const Word* inside,
                 Word* HWY_RESTRICT crossed)
{
  const hn::CappedTag<Word, 32> d;
  const std::size_t dy = shape.strides[1];
  const std::size_t dz = shape.strides[2];
  for (std::size_t word = shape.firstWord; word < shape.endWord; word += hn::Lanes(d))
  {
    const auto here = hn::LoadU(d, inside + word);
    const auto differs = [&](std::size_t distance) HWY_ATTR
    {
      const Word* at = inside + word + distance / wordBits;
      const auto shift = static_cast<int>(distance % wordBits);
      const auto low = hn::ShiftRightSame(hn::LoadU(d, at), shift);
      const auto high = hn::ShiftLeftSame(hn::ShiftLeft<1>(hn::LoadU(d, at + 1)), 63 - shift);
      return hn::Xor(here, hn::Or(low, high));
    };
    const auto store = [&](auto bits, const std::vector<Word>& mask, std::size_t array) HWY_ATTR
    {
      hn::StoreU(hn::And(bits, hn::LoadU(d, mask.data() + word)), d,
                 crossed + array * shape.words + word);
    };
    const auto x = differs(1);
    const auto y = differs(dy);
    const auto z = differs(dz);
    store(x, masks.edges[0], 0);
    store(y, masks.edges[1], 1);
    store(z, masks.edges[2], 2);
    const auto diagonals = hn::Or(hn::Or(differs(1 + dy), differs(1 + dz)),
                                  hn::Or(differs(dy + dz), differs(1 + dy + dz)));
    store(hn::Or(hn::Or(x, y), hn::Or(z, diagonals)), masks.cells, 3);
  }
}

/// Writes the positions of the set bits and returns their number. `busy` has room for each word.
/// Writing a few too many is cheaper, here and below, than a branch that cannot be predicted.
std::size_t listBits(const BrickShape& shape, const Word* bits, std::uint32_t* HWY_RESTRICT busy,
                     std::uint32_t* HWY_RESTRICT out)
{
  std::size_t busyCount = 0;
  const std::size_t endWord = shape.endWord;
  for (std::size_t word = shape.firstWord; word < endWord; ++word)
  {
    busy[busyCount] = static_cast<std::uint32_t>(word);
    busyCount += bits[word] != 0 ? 1 : 0;
  }

  constexpr Word topBit = Word{1} << (wordBits - 1);
  std::size_t total = 0;
  for (const std::uint32_t word : std::span(busy, busyCount))
  {
    Word rest = bits[word];
    const std::uint32_t first = word * wordBits;
    std::uint32_t* next = out + total;
    total += hwy::PopCount(rest);
    do
    {
      for (int i = 0; i < 6; ++i, rest &= rest - 1)
        *next++ = first + static_cast<std::uint32_t>(std::countr_zero(rest | topBit));
    } while (rest != 0);
  }
  return total;
}

/// Turns bit positions into `EdgeBits`, in place.
void describeEdges(const BrickShape& shape, int axis, std::uint32_t* positions, std::size_t count)
{
  const hn::CappedTag<std::int32_t, slack> d;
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

  // A side has a halo exactly if it has a neighbour. No edge lies on a face across its own axis.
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
  for (std::size_t done = 0; done < count; done += hn::Lanes(d))
  {
    const auto valid = hn::FirstN(d, std::min(count - done, hn::Lanes(d)));
    const auto position =
        hn::IfThenElseZero(valid, hn::BitCast(d, hn::LoadU(bits, positions + done)));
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
    hn::StoreU(edge, bits, positions + done);
  }
}

/// Not Highway's Compress, which copies its table on every call when GCC compiles it for AVX2.
void splitBySeam(std::span<const std::uint32_t> edges, std::uint32_t*& interior,
                 std::uint32_t*& onSeams)
{
  std::uint32_t* HWY_RESTRICT inner = interior;
  std::uint32_t* HWY_RESTRICT outer = onSeams;
  for (const std::uint32_t edge : edges)
  {
    const std::size_t isInterior = edge >> EdgeBits::seamShift == interiorSeam ? 1 : 0;
    *inner = *outer = edge;
    inner += isInterior;
    outer += 1 - isInterior;
  }
  interior = inner;
  onSeams = outer;
}

/// A stable counting sort to the end of the list.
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

Stretch appendTriangles(const BrickShape& shape, const Word* inside, const CaseTable& table,
                        std::span<const std::uint32_t> cells, CrossingLists& lists)
{
  const hn::CappedTag<std::uint32_t, 8> d;
  const auto* bytes = reinterpret_cast<const std::uint8_t*>(inside);
  const auto xEdgeCase = [&](std::size_t position) HWY_ATTR
  {
    std::uint32_t bits = 0;
    std::memcpy(&bits, bytes + position / 8, sizeof(bits));
    return (bits >> (position % 8)) & 3U;
  };

  const std::size_t first = lists.triangleCount;
  std::uint32_t* const begin =
      lists.triangles.ensure(first + CaseTable::maxTrianglesPerCell * cells.size() + slack, first);
  std::uint32_t* next = begin + first;
  const std::size_t dy = shape.strides[1];
  const std::size_t dz = shape.strides[2];
  const CaseTable::Case* cases = table.cases();
  const auto steps = hn::Iota(d, 0);
  for (const std::uint32_t cell : cells)
  {
    // The paper's edge-based case: four x-edges of two bits each (section 3.1).
    const CaseTable::Case found = cases[xEdgeCase(cell) | xEdgeCase(cell + dy) << 2 |
                                        xEdgeCase(cell + dz) << 4 | xEdgeCase(cell + dy + dz) << 6];
    const std::uint32_t triangle = cell << CaseTable::triangleBits | found.first;
    for (std::uint32_t i = 0; i < CaseTable::maxTrianglesPerCell; i += hn::Lanes(d))
      hn::StoreU(hn::Add(hn::Set(d, triangle + i), steps), d, next + i);
    next += found.count;
  }
  lists.triangleCount = next - begin;
  return {first, lists.triangleCount - first};
}

BrickCrossings find(const BrickShape& shape, const BrickMasks& masks, const Word* inside,
                    const CaseTable& cases, CrossingScratch& scratch, CrossingLists& lists)
{
  const std::size_t samples = product(shape.size);
  Word* crossed = scratch.words.ensure(4 * shape.words);
  std::uint32_t* busy = scratch.busyWords.ensure(shape.words);
  std::uint32_t* positions = scratch.positions.ensure(samples + slack);
  std::uint32_t* const seamEdges = scratch.seamEdges.ensure(3 * samples + slack);
  markCrossed(shape, masks, inside, crossed);

  BrickCrossings result;
  const std::size_t firstEdge = lists.edgeCount;
  std::uint32_t* seamEnd = seamEdges;
  for (int axis = 0; axis < 3; ++axis)
  {
    const std::size_t count = listBits(shape, crossed + axis * shape.words, busy, positions);
    const std::size_t needed = lists.edgeCount + (seamEnd - seamEdges) + count + slack;
    std::uint32_t* interior = lists.edges.ensure(needed, lists.edgeCount) + lists.edgeCount;
    describeEdges(shape, axis, positions, count);
    splitBySeam({positions, count}, interior, seamEnd);
    lists.edgeCount = interior - lists.edges.data();
  }
  result.edges[interiorSeam] = {firstEdge, lists.edgeCount - firstEdge};
  appendBySeam({seamEdges, seamEnd}, lists, result);

  const std::size_t cells = listBits(shape, crossed + 3 * shape.words, busy, positions);
  result.triangles = appendTriangles(shape, inside, cases, {positions, cells}, lists);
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
