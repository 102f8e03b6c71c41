#include "Index/Build/Mesh/MeshWriter.h"

#include "Index/Build/Common/Draft.h"
#include "Index/Build/Common/GatherRecords.h"
#include "Index/Build/Common/MetaCellCutter.h"
#include "Index/Build/External/ExternalLookup.h"
#include "Index/Build/Mesh/MetaIntervals.h"
#include "Index/Store/TriangleProfile.h"

#include <tbb/parallel_for.h>

namespace isoindex
{
namespace
{

/// One meta-cell's block before it is written.
struct PendingBlock
{
  MetaCellSizes sizes;
  std::vector<std::int64_t> ids;
  std::vector<std::uint16_t> cellWords;
  std::vector<std::byte> samples;

  BlockEntry entry;
  std::vector<std::byte> encoded; ///< Empty for a constant.
  std::vector<std::byte> scratch;
  ValueRange finiteRange;
  std::vector<ValueRange> intervals;
  std::vector<Crossing> crossings;
  MetaCellId id = 0;
};

/// For each group of meta-cells, calls `fill` in order, `encode` in parallel and `written` in
/// order. Returns their block table.
template <typename Fill, typename Encode, typename Written>
PageRegion writeBlocks(BuildContext& context, const MeshPlan& plan, Fill fill, Encode encode,
                       Written written)
{
  constexpr std::size_t mostPerGroup = 1024;
  constexpr std::size_t bytesPerWord = 16;
  const std::size_t wordsPerGroup =
      std::min<std::size_t>(context.budget.blocks / bytesPerWord, 1 << 19);
  DataFile& file = context.values.file;
  PageWriter table = context.pages.region();
  GatherRecords<BlockEntry> entries(context.ranks,
                                    [&](const BlockEntry& entry) { table.append(entry); });
  SpoolReader sizes(plan.sizes);
  std::vector<std::byte> bytes;
  for (MetaCellId id = 0; id < plan.sizes.size();)
  {
    std::vector<PendingBlock> group;
    for (std::size_t words = 0; id + group.size() < plan.sizes.size() &&
                                group.size() < mostPerGroup && words <= wordsPerGroup;)
    {
      PendingBlock& block = group.emplace_back();
      block.id = id + group.size() - 1;
      sizes.read({&block.sizes, 1});
      words += block.sizes.words();
      fill(block);
    }
    tbb::parallel_for(std::size_t{0}, group.size(), [&](std::size_t i) { encode(group[i]); });

    bytes.clear();
    for (PendingBlock& block : group)
    {
      if (!block.encoded.empty())
      {
        block.encoded.resize(block.encoded.size() + DataFile::checksumSize);
        block.entry.offset = file.size() + bytes.size();
        block.entry.size = static_cast<std::uint32_t>(block.encoded.size());
        block.entry.file = context.values.number;
        file.writeChecksum(block.entry.offset, block.encoded);
        bytes.insert(bytes.end(), block.encoded.begin(), block.encoded.end());
      }
      entries.add(block.entry);
      written(block);
    }
    id += group.size();
    file.append(bytes);
  }
  entries.flush();
  return table.finish();
}

TriangleProfile profileOf(const PendingBlock& block)
{
  if (block.finiteRange.isEmpty())
    return {};
  const TriangleProfile::Samples isovalues = TriangleProfile::isovaluesIn(block.finiteRange);
  TriangleProfile::Samples triangles{};
  for (const auto& [range, count] : block.crossings)
    for (std::size_t number = 0; number < isovalues.size(); ++number)
      triangles[number] +=
          range.low < isovalues[number] && isovalues[number] <= range.high ? count : 0;
  return TriangleProfile::of(block.finiteRange, triangles);
}

ExternalLookup::Preview previewOf(const Spool<std::int64_t>& ids)
{
  return [&ids](const std::function<void(ExternalLookup::Indices)>& ask)
  {
    constexpr std::uint64_t perChunk = 1 << 13;
    std::vector<std::int64_t> chunk;
    for (std::uint64_t first = 0; first < ids.size(); first += perChunk)
    {
      chunk.resize(std::min(perChunk, ids.size() - first));
      ids.read(first, chunk);
      ask(chunk);
    }
  };
}

/// For each point, the number of meta-cells that use it, capped at two.
Column usesOfPoints(const MeshPlan& plan, std::int64_t pointCount)
{
  return Column::filledBy(ScalarType::UInt8, pointCount,
                          [&plan](std::int64_t first, std::int64_t count, void* out)
                          {
                            auto* const uses = static_cast<std::uint8_t*>(out);
                            std::fill_n(uses, count, 0);
                            previewOf(plan.points)(
                                [&](ExternalLookup::Indices ids)
                                {
                                  for (const std::int64_t id : ids)
                                    if (id >= first && id < first + count && uses[id - first] < 2)
                                      ++uses[id - first];
                                });
                          });
}

} // namespace

MeshRecord writeTopology(BuildContext& context, const MeshPlan& plan, std::int64_t pointCount,
                         const PointNumbers& numbers)
{
  const auto sum = [&](std::uint64_t own) -> std::uint64_t
  { return context.ranks.number(own).total; };
  MeshRecord record{static_cast<std::uint64_t>(numbers.total()),
                    sum(plan.cells.size()),
                    sum(plan.sizes.size()),
                    {},
                    {}};
  PageWriter sizeTable = context.pages.region();
  GatherRecords<MetaCellSizes> gathered(context.ranks,
                                        [&](const MetaCellSizes& own) { sizeTable.append(own); });
  SpoolReader sizes(plan.sizes);
  for (MetaCellId id = 0; id < plan.sizes.size(); ++id)
  {
    MetaCellSizes next;
    sizes.read({&next, 1});
    gathered.add(next);
  }
  gathered.flush();
  record.sizes = sizeTable.finish();

  ExternalLookup lookup(context.scratch, context.budget.sorting, usesOfPoints(plan, pointCount),
                        previewOf(plan.points));
  SpoolReader points(plan.points);
  SpoolReader cellWords(plan.cellWords);
  std::vector<std::uint8_t> uses;
  const auto fill = [&](PendingBlock& block)
  {
    block.ids.resize(block.sizes.points);
    points.read(block.ids);
    uses.resize(block.ids.size());
    lookup.take(block.ids, uses.data());
    for (std::size_t i = 0; i < uses.size(); ++i)
      block.ids[i] = numbers.sharedId(block.ids[i], uses[i] > 1);
    block.cellWords.resize(block.sizes.words());
    std::memcpy(block.cellWords.data(), block.ids.data(), std::span(block.ids).size_bytes());
    cellWords.read(std::span(block.cellWords).last(block.sizes.cellWords));
  };
  // Ids repeat, but are not smooth.
  const Compression compression =
      context.compression == Compression::Packed ? Compression::Lz4 : context.compression;
  const auto encode = [&](PendingBlock& block)
  {
    encodeBlock({{block.sizes.words(), 1, 1}, sizeof(std::uint16_t)},
                std::as_bytes(std::span(block.cellWords)).data(), compression, block.scratch,
                block.encoded);
  };
  record.topology = writeBlocks(context, plan, fill, encode, [](const PendingBlock&) {});
  return record;
}

Channel writeMeshChannel(BuildContext& context, const MeshPlan& plan, const Column& values,
                         MeshChannelRole role, std::uint32_t costTable)
{
  const bool atCells = role == MeshChannelRole::CellField;
  const Spool<std::int64_t>& allIds = atCells ? plan.cells : plan.points;
  ExternalLookup lookup(context.scratch, context.budget.sorting, values, previewOf(allIds));
  SpoolReader ids(allIds);
  SpoolReader cellWords(plan.cellWords);
  const auto fill = [&](PendingBlock& block)
  {
    block.ids.resize(atCells ? block.sizes.cells : block.sizes.points);
    ids.read(block.ids);
    block.samples.resize(block.ids.size() * byteSize(values.type));
    lookup.take(block.ids, block.samples.data());
    block.cellWords.resize(role == MeshChannelRole::PointField ? block.sizes.cellWords : 0);
    cellWords.read(block.cellWords);
  };
  constexpr std::uint64_t sampledCells = 1 << 17;
  const auto stride = static_cast<std::int64_t>(1 + plan.cells.size() / sampledCells);
  const auto encode = [&](PendingBlock& block)
  {
    const Box box{{}, {std::ssize(block.ids), 1, 1}};
    MetaCellCutter cutter;
    const CutMetaCell cut =
        cutter.cut(GridView::packed(values.type, block.samples.data(), box), box, box);
    block.entry = {cut.constant.value_or(0), 0, 0, cut.range.low, cut.range.high};
    block.finiteRange = cut.finiteRange;
    if (!cut.constant)
      encodeBlock(BlockShape::ofList(box.count(), byteSize(values.type)), cut.samples,
                  context.compression, block.scratch, block.encoded);
    if (atCells)
      block.intervals = {cut.range};
    if (role != MeshChannelRole::PointField)
      return;
    const Cells cells = cellsOfTopology(block.sizes, block.cellWords.data());
    block.intervals = metaIntervalsOf(cells, {values.type, cut.samples}, box.count());
    block.crossings = sampleCrossings(ArrayView{values.type, cut.samples}, cells, stride, block.id);
  };

  Channel channel;
  DraftWriter draft(context.draft.region());
  Spool<TriangleProfile> allProfiles(context.scratch);
  GatherRecords<TriangleProfile> profiles(context.ranks, [&](const TriangleProfile& profile)
                                          { allProfiles.add(profile); });
  GatherRecords<MetaInterval> intervals(context.ranks,
                                        [&](const MetaInterval& own) {
                                          draft.add({own.low, own.high}, own.id);
                                        });
  const MetaCellId firstId = context.ranks.number(plan.sizes.size()).first;
  const auto written = [&](const PendingBlock& block)
  {
    channel.range.include(block.finiteRange);
    for (const ValueRange& interval : block.intervals)
      intervals.add({interval.low, interval.high, firstId + block.id});
    if (role != MeshChannelRole::PointField)
      return;
    profiles.add(profileOf(block));
    context.costs.addMetaCell(costTable, block.intervals, block.finiteRange, block.entry.size,
                              block.crossings);
  };
  channel.table = writeBlocks(context, plan, fill, encode, written);
  intervals.flush();
  profiles.flush();
  channel.profiles = context.writeTable(allProfiles);
  for (const ValueRange& range : context.ranks.allOf(channel.range))
    channel.range.include(range);
  if (role != MeshChannelRole::Coordinate)
    channel.search.tree = draft.finish();
  return channel;
}

} // namespace isoindex
