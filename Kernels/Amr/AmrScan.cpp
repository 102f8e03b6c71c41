#include "Kernels/Amr/AmrScan.h"

#include <tbb/parallel_for.h>

namespace isoindex
{

namespace
{

constexpr std::int64_t cellsPerAmrBatch = std::int64_t{1} << 16;

bool crosses(const ValueRange& range, double isovalue)
{
  return range.low < isovalue && isovalue <= range.high;
}

} // namespace

std::vector<ValueRange> rangesOfBricks(const AmrHierarchy& hierarchy, const AmrChannel& channel)
{
  std::vector<ValueRange> ranges(channel.byBrick.size());
  tbb::parallel_for(std::size_t{0}, ranges.size(),
                    [&](std::size_t brick)
                    {
                      const Box& cells = hierarchy.bricks()[brick].cells;
                      if (const GridView& view = channel.byBrick[brick]; view.data != nullptr)
                        ranges[brick] = rangeOfBox(
                            view, channel.atPoints ? hierarchy.levels().nodesOf(cells) : cells);
                    });
  return ranges;
}

AmrScan::AmrScan(std::shared_ptr<const AmrHierarchy> hierarchy, int finestLevel,
                 std::vector<std::uint32_t> bricks, AmrChannels channels,
                 std::vector<double> isovalues, std::span<const ValueRange> ranges)
    : AmrSource(std::move(hierarchy), finestLevel), bricks_(std::move(bricks)),
      channels_(std::move(channels)), isovalues_(std::move(isovalues)), ranges_(ranges)
{
  std::int64_t cells = cellsPerAmrBatch;
  for (std::size_t place = 0; place < bricks_.size(); ++place)
  {
    if (cells >= cellsPerAmrBatch)
    {
      starts_.push_back(place);
      cells = 0;
    }
    cells += this->hierarchy().bricks()[bricks_[place]].cells.count();
  }
  starts_.push_back(bricks_.size());
}

/// A quick test by the ranges of all bricks around, which rules out most.
bool AmrScan::isNearCrossing(std::uint32_t brick) const
{
  const AmrHierarchy& all = hierarchy();
  const int level = all.levelOf(brick);
  ValueRange range = ranges_[brick];
  const auto isInRange = [&](double isovalue) { return crosses(range, isovalue); };
  if (std::ranges::any_of(isovalues_, isInRange))
    return true;
  all.tree().forEachOverlap(
      refined(all.levels().grown(all.bricks()[brick].cells, 1, 1), all.scaleOf(level)),
      [&](std::uint32_t other)
      { range.include(all.levelOf(other) <= level ? ranges_[other] : ValueRange()); });
  return std::ranges::any_of(isovalues_, isInRange);
}

/// It reads a neighbour's samples only if they could be on the other side.
bool AmrScan::isCrossed(const Neighbourhood& near, const AmrChannel& values, double isovalue) const
{
  const auto crossesWith = [&](ValueRange other)
  {
    other.include(ranges_[near.brick]);
    return crosses(other, isovalue);
  };
  const Box corners = near.corners();
  const auto isOtherSide = [&](const Neighbourhood::Piece& piece)
  {
    return overlap(piece.samples, corners) && crossesWith(ranges_[piece.brick]) &&
           crossesWith(
               rangeOfBox(values.byBrick[piece.brick],
                          coarsened(piece.samples.within(corners),
                                    hierarchy().levels().ratioBetween(piece.level, near.level))));
  };
  return crossesWith({}) || std::ranges::any_of(near.pieces, isOtherSide);
}

GridView AmrScan::gather(const Neighbourhood& near, const AmrChannel& channel, AmrBatch& batch)
{
  Buffer buffer;
  if (!spare_->try_pop(buffer))
    buffer = std::make_unique<std::vector<std::byte>>();
  const auto values = [&](std::uint32_t brick) { return OwnedView{channel.byBrick[brick]}; };
  const GridView block = channel.atPoints == near.atPoints
                             ? near.gather(values, *buffer)
                             : around(near.brick, channel.atPoints).gather(values, *buffer);
  batch.storage.emplace_back(buffer.release(), [spare = spare_](std::vector<std::byte>* used)
                             { spare->emplace(used); });
  return block;
}

AmrBatch AmrScan::load(std::size_t batch)
{
  AmrBatch result;
  const std::optional<AmrChannel>& values = channels_.values;
  for (const std::uint32_t brick :
       std::span(bricks_).first(starts_[batch + 1]).subspan(starts_[batch]))
  {
    if (!isovalues_.empty() && !isNearCrossing(brick))
      continue;
    Neighbourhood near = around(brick, values && values->atPoints);
    AmrBlocks blocks{brick, {}, {}};
    if (near.leaves().empty())
      continue;
    for (std::uint32_t number = 0; values && number < isovalues_.size(); ++number)
      if (isCrossed(near, *values, isovalues_[number]))
        blocks.isovalues.push_back(number);
    if (!isovalues_.empty() && blocks.isovalues.empty())
      continue;

    if (values)
      blocks.fields.values = gather(near, *values, result);
    for (const AmrChannel& channel : channels_.carried)
      (channel.atPoints ? blocks.fields.carried : blocks.fields.cellFields)
          .push_back(gather(near, channel, result));
    if (channels_.hidden)
      blocks.fields.hidden = gather(near, *channels_.hidden, result);
    blocks.around.emplace(std::move(near));
    result.bricks.push_back(std::move(blocks));
  }
  return result;
}

} // namespace isoindex
