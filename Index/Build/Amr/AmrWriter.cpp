#include "Index/Build/Amr/AmrWriter.h"

#include "Index/Build/Amr/BrickStore.h"
#include "Index/Build/Common/Draft.h"
#include "Index/Build/Common/MetaCellCutter.h"
#include "Index/Store/TriangleProfile.h"
#include "Kernels/Amr/LeafMap.h"
#include "Kernels/Grid/TriangleEstimate.h"

#include <tbb/parallel_for.h>

namespace isoindex
{

namespace
{

/// One brick's block, and what the tables and the search structure say of it. It is reused.
class EncodedBrick
{
public:
  void encode(const Neighbourhood& around, const BrickValues& values, Compression compression)
  {
    block_ = around.gather(values, gathered_);
    const CutMetaCell cut = cutter_.cut(block_, block_.box, block_.box);
    entry = {cut.constant.value_or(0), 0, 0, cut.range.low, cut.range.high};
    bytes.clear();
    if (cut.constant)
      return;
    encodeBlock(cut.shape, cut.samples, compression, scratch_, bytes);
    bytes.resize(bytes.size() + DataFile::checksumSize);
  }

  /// Call it after `encode`. Values under finer cells do not count.
  void measure(const Neighbourhood& around)
  {
    interval = finiteRange = {};
    profile = {};
    crossings.clear();
    std::int64_t leaves = 0;
    for (const Box& box : around.leaves())
    {
      leaves += box.count();
      finiteRange.include(cutter_.cut(block_, box, box).finiteRange);
    }
    if (leaves == 0)
      return;
    includeCorners(around);
    if (finiteRange.low < finiteRange.high)
      estimateSurface(around,
                      static_cast<double>(leaves) / static_cast<double>(around.cells.count()));
  }

  BlockEntry entry;
  std::vector<std::byte> bytes; ///< Empty for a constant.
  ValueRange interval;
  ValueRange finiteRange;
  TriangleProfile profile;
  std::vector<Crossing> crossings;

private:
  /// The interval must serve contours of the dual cells, and selections of the leaves.
  void includeCorners(const Neighbourhood& around)
  {
    std::vector corners{around.corners()};
    for (const std::vector<Box>* absent : {&around.outside, &around.covered})
      for (const Box& box : *absent)
        subtract(corners, box);
    for (const Box& box : corners)
      interval.include(rangeOfBox(block_, box));
    if (!around.atPoints)
      return;

    const AmrLevels& levels = around.hierarchy.levels();
    scratch_.resize(levels.nodesOf(around.cells).count() * byteSize(block_.type));
    const GridView nodes =
        GridView::packed(block_.type, scratch_.data(), levels.nodesOf(around.cells));
    copyNodes(levels, around.cells, block_, nodes);
    for (const Box& box : around.leaves())
    {
      const CutMetaCell cut = cutter_.cut(nodes, levels.nodesOf(box), levels.nodesOf(box));
      interval.include(cut.range);
      finiteRange.include(cut.finiteRange);
    }
  }

  void estimateSurface(const Neighbourhood& around, double leafShare)
  {
    GridView block = block_;
    block.box = block_.box.from(block_.box.begin);
    const Box corners = around.hierarchy.levels().nodesOf(around.cells).from(block_.box.begin);
    TriangleProfile::Samples triangles{};
    estimateTriangles(block, corners, TriangleProfile::isovaluesIn(finiteRange), triangles);
    for (double& count : triangles)
      count *= leafShare;
    profile = TriangleProfile::of(finiteRange, triangles);

    constexpr std::size_t linesInAll = 4096;
    const auto lines = static_cast<std::int64_t>(
        2 + std::min<std::size_t>(linesInAll / around.hierarchy.bricks().size(), 64));
    crossings = sampleCrossings(block, corners, lines, around.brick);
    for (Crossing& crossing : crossings)
      crossing.triangles *= static_cast<float>(leafShare);
  }

  GridView block_;
  MetaCellCutter cutter_;
  std::vector<std::byte> gathered_;
  std::vector<std::byte> scratch_;
};

void appendBlock(const Transaction::NumberedFile& values, EncodedBrick& brick)
{
  if (brick.bytes.empty())
    return;
  brick.entry.offset = values.file.size();
  brick.entry.size = static_cast<std::uint32_t>(brick.bytes.size());
  brick.entry.file = values.number;
  values.file.writeChecksum(brick.entry.offset, brick.bytes);
  values.file.append(brick.bytes);
}

std::size_t bricksAtOnce(const BuildContext& context, const AmrHierarchy& hierarchy)
{
  std::int64_t samples = 1;
  for (const AmrBrick& brick : hierarchy.bricks())
    samples = std::max(samples, blockOf(hierarchy.levels(), brick.cells, true).count());
  constexpr std::size_t bytesPerSample = 4 * sizeof(double);
  return std::clamp<std::size_t>(context.budget.blocks / (samples * bytesPerSample), 1, 256);
}

Channel writeAmrChannel(BuildContext& context, const AmrHierarchy& hierarchy,
                        const GridChannel& input, const BrickValues& values,
                        const Progress& progress)
{
  const bool isField = input.role != GridChannel::Role::Geometry;
  const std::size_t count = hierarchy.bricks().size();
  Channel channel;
  PageWriter table = context.pages.region();
  DraftWriter draft(context.draft.region());
  Spool<TriangleProfile> profiles(context.scratch);
  std::vector<EncodedBrick> group(bricksAtOnce(context, hierarchy));
  for (std::size_t first = 0; first < count; first += group.size())
  {
    progress(static_cast<double>(first) / static_cast<double>(count));
    const std::size_t end = std::min(first + group.size(), count);
    tbb::parallel_for(first, end,
                      [&](std::size_t id)
                      {
                        const Neighbourhood around(hierarchy, id, hierarchy.levels().finest(),
                                                   input.role == GridChannel::Role::PointField);
                        group[id - first].encode(around, values, context.compression);
                        if (isField)
                          group[id - first].measure(around);
                      });
    for (MetaCellId id = first; id < end; ++id)
    {
      EncodedBrick& brick = group[id - first];
      appendBlock(context.values, brick);
      table.append(brick.entry);
      if (!isField)
        continue;
      draft.add(brick.interval, id);
      profiles.add(brick.profile);
      channel.range.include(brick.finiteRange);
      context.costs.addMetaCell(input.costTable, std::array{brick.interval}, brick.finiteRange,
                                brick.entry.size, brick.crossings);
    }
  }
  channel.table = table.finish();
  channel.profiles = context.writeTable(profiles);
  if (isField)
    channel.search.tree = draft.finish();
  return channel;
}

} // namespace

std::vector<Channel> writeAmrChannels(BuildContext& context, const AmrHierarchy& hierarchy,
                                      const PartInput& part, std::span<const GridChannel> channels,
                                      const Progress& progress)
{
  BrickStore store(hierarchy, context.scratchFile(), context.budget.tree);
  const std::size_t boxes = hierarchy.boxes().size();
  for (std::size_t box = 0; box < boxes && !channels.empty(); ++box)
  {
    stepProgress(subProgress(progress, 0, 0.5), box, boxes)(0);
    const Slab slab = part.pullBox(box);
    for (std::size_t number = 0; number < channels.size() && context.ranks.isFirst(); ++number)
      store.add(
          number, channels[number].role == GridChannel::Role::PointField, box,
          channels[number].view(slab, hierarchy.levels().nodesOf(hierarchy.boxes()[box].cells)));
  }

  std::vector<Channel> written(channels.size());
  const Progress writing = subProgress(progress, 0.5, 1);
  for (std::size_t number = 0; number < channels.size() && context.ranks.isFirst(); ++number)
    written[number] = writeAmrChannel(context, hierarchy, channels[number], store.valuesOf(number),
                                      stepProgress(writing, number, channels.size()));
  return written;
}

} // namespace isoindex
