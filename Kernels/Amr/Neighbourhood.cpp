#include "Kernels/Amr/Neighbourhood.h"

#include "Kernels/Core/BrickGrid.h"

namespace isoindex
{

namespace
{

/// Copies each coarse value to the samples of `box` that its cell contains.
void copyRefined(const GridView& coarse, const Index3& ratio, const Box& box, const GridView& block)
{
  const std::int64_t first = floorDivide(box.begin[0], ratio[0]);
  const auto copy = [&]<typename T>(T)
  {
    forEachRow(box,
               [&](const Index3& row)
               {
                 const T* in = coarse.at<T>(
                     {first, floorDivide(row[1], ratio[1]), floorDivide(row[2], ratio[2])});
                 T* out = const_cast<T*>(block.at<T>(row));
                 for (std::int64_t x = row[0], end = (first + 1) * ratio[0]; x < box.end[0];
                      end += ratio[0], in += coarse.strides[0])
                   for (; x < std::min(end, box.end[0]); ++x)
                     *out++ = *in;
               });
  };
  withScalarType(block.type, copy);
}

/// Like `copyBox`, but quick for the short rows of a halo. The rows of `to` must be contiguous.
void copyRows(const GridView& from, const Box& box, const GridView& to)
{
  const Index3 size = box.size();
  if (size[0] > 4)
    return copyBox(from, box, to);
  const auto copy = [&]<typename T>(T)
  {
    for (std::int64_t k = box.begin[2]; k < box.end[2]; ++k)
      for (std::int64_t i = box.begin[0]; i < box.end[0]; ++i)
      {
        const T* in = from.at<T>({i, box.begin[1], k});
        T* out = const_cast<T*>(to.at<T>({i, box.begin[1], k}));
        for (std::int64_t j = 0, inStep = from.strides[1], outStep = to.strides[1]; j < size[1];
             ++j)
          out[j * outStep] = in[j * inStep];
      }
  };
  withScalarType(to.type, copy);
}

/// Calls `function(nodes, place)` for each of up to eight parts of a brick's nodes, with the view
/// of the block that has them at their own indices.
template <typename Function>
void forEachPartOfNodes(const AmrLevels& levels, const Box& cells, const GridView& block,
                        Function function)
{
  for (int faces = 0; faces < 8; ++faces)
  {
    if (levels.flatAxis >= 0 && (faces >> levels.flatAxis & 1) != 0)
      continue;
    Box nodes = cells;
    Index3 shift{};
    for (int axis = 0; axis < 3; ++axis)
      if ((faces >> axis & 1) != 0)
      {
        nodes.begin[axis] = nodes.end[axis]++;
        shift[axis] = 2;
      }
    function(nodes, GridView{block.type, block.data, block.box.from(shift), block.strides});
  }
}

template <typename T>
ValueRange rangeOfSamples(const GridView& values, const Box& box)
{
  // Extremes by column vectorise, and those of all samples would not.
  using Limits = std::numeric_limits<T>;
  constexpr std::int64_t lanes = BrickGrid::maxCellsPerSide;
  const std::int64_t width = box.size()[0];
  const std::int64_t used = std::min(width, lanes);
  std::array<T, lanes> least;
  std::array<T, lanes> greatest;
  std::fill_n(least.begin(), used, Limits::has_infinity ? Limits::infinity() : Limits::max());
  std::fill_n(greatest.begin(), used,
              Limits::has_infinity ? -Limits::infinity() : Limits::lowest());
  const auto include =
      [](const T* row, std::int64_t count, auto stride, T* __restrict low, T* __restrict high)
  {
    for (std::int64_t i = 0; i < count; ++i)
    {
      const T value = row[i * stride];
      low[i] = value < low[i] ? value : low[i];
      high[i] = value > high[i] ? value : high[i];
    }
  };
  forEachRow(box,
             [&](Index3 start)
             {
               for (; start[0] < box.end[0]; start[0] += lanes)
                 if (const std::int64_t count = std::min(lanes, box.end[0] - start[0]);
                     values.strides[0] == 1)
                   include(values.at<T>(start), count, std::integral_constant<std::int64_t, 1>(),
                           least.data(), greatest.data());
                 else
                   include(values.at<T>(start), count, values.strides[0], least.data(),
                           greatest.data());
             });
  return {roundedDown(std::ranges::min(std::span(least).first(used))),
          roundedDown(std::ranges::max(std::span(greatest).first(used)))};
}

} // namespace

Neighbourhood::Neighbourhood(const AmrHierarchy& hierarchy, std::uint32_t brick, int finestLevel,
                             bool atPoints)
    : hierarchy(hierarchy), brick(brick), level(hierarchy.levelOf(brick)), atPoints(atPoints),
      cells(hierarchy.bricks()[brick].cells), halo(blockOf(hierarchy.levels(), cells, false))
{
  const AmrLevels& levels = hierarchy.levels();
  const Box& domain = hierarchy.tree().bounds();
  const Index3& scale = hierarchy.scaleOf(level);
  const auto extentOf = [&](std::uint32_t other)
  {
    Box finest =
        refined(hierarchy.bricks()[other].cells, hierarchy.scaleOf(hierarchy.levelOf(other)));
    for (int axis = 0; atPoints && axis < 3; ++axis)
      finest.end[axis] += axis != levels.flatAxis && finest.end[axis] == domain.end[axis] ? 1 : 0;
    return coarsened(finest, scale).within(halo);
  };

  std::vector<Piece> candidates;
  candidates.reserve(64);
  hierarchy.tree().forEachOverlap(refined(halo, scale),
                                  [&](std::uint32_t other)
                                  {
                                    const int own = hierarchy.levelOf(other);
                                    if (own > finestLevel || hierarchy.bricks()[other].isSpare != 0)
                                      return;
                                    if (own > level)
                                      covered.push_back(extentOf(other));
                                    else
                                      candidates.push_back({other, own, extentOf(other)});
                                  });
  std::ranges::sort(candidates, {},
                    [](const Piece& piece) { return std::pair(-piece.level, piece.brick); });

  outside.reserve(32);
  pieces.reserve(32);
  outside.push_back(halo);
  subtract(outside, cells);
  for (const Piece& source : candidates)
    subtract(outside, source.samples,
             [&](const Box& samples) {
               pieces.push_back({source.brick, source.level, samples});
             });
}

std::vector<Box> Neighbourhood::leaves() const
{
  if (hierarchy.bricks()[brick].isSpare != 0)
    return {};
  std::vector rest{cells};
  for (const Box& box : covered)
    subtract(rest, box);
  return rest;
}

Bounds Neighbourhood::bounds() const
{
  const Box near = corners();
  Bounds all = hierarchy.boundsOf(level, near);
  for (const Piece& piece : pieces)
    if (piece.level < level && overlap(piece.samples, near))
      all.join(hierarchy.boundsOf(piece.level,
                                  coarsened(piece.samples.within(near),
                                            hierarchy.levels().ratioBetween(piece.level, level))));
  return all;
}

GridView Neighbourhood::gather(const BrickValues& values, std::vector<std::byte>& buffer) const
{
  const AmrLevels& levels = hierarchy.levels();
  const OwnedView own = values(brick);
  const Box box = blockOf(levels, cells, atPoints);
  buffer.resize(box.count() * byteSize(own.view.type));
  const GridView block = GridView::packed(own.view.type, buffer.data(), box);

  // Samples without a value repeat one of the brick's, so that they widen no range.
  const GridView filler{own.view.type, own.view.row(cells.begin).data, box, {}};
  for (const Box& samples : atPoints ? std::span(&box, 1) : std::span(outside))
    copyRows(filler, samples, block);

  if (atPoints)
    forEachPartOfNodes(levels, cells, block,
                       [&](const Box& nodes, const GridView& place)
                       { copyRows(own.view, nodes, place); });
  else
    copyRows(own.view, cells, block);
  for (const Piece& piece : pieces)
    if (const OwnedView source = values(piece.brick); piece.level == level)
      copyRows(source.view, piece.samples, block);
    else
      copyRefined(source.view, levels.ratioBetween(piece.level, level), piece.samples, block);
  return block;
}

void copyNodes(const AmrLevels& levels, const Box& cells, const GridView& block,
               const GridView& nodes)
{
  forEachPartOfNodes(levels, cells, block,
                     [&](const Box& part, const GridView& place) { copyBox(place, part, nodes); });
}

ValueRange rangeOfBox(const GridView& values, const Box& box)
{
  return box.isEmpty() ? ValueRange()
                       : withScalarType(values.type, [&]<typename T>(T)
                                        { return rangeOfSamples<T>(values, box); });
}

} // namespace isoindex
