#include "Index/Build/Grid/BlockWriter.h"

#include "Kernels/Grid/TriangleEstimate.h"

#include <tbb/concurrent_queue.h>
#include <tbb/parallel_pipeline.h>
#include <tbb/task_arena.h>

#include <thread>

namespace isoindex
{
namespace
{

constexpr std::size_t bytesPerGroup = std::size_t{512} << 10;
constexpr std::size_t mostPerGroup = 1024;

/// Meta-cells that are compressed by one thread and written by one call.
struct Group
{
  std::int64_t metaCellsBefore = 0;
  std::vector<PlacedMetaCell> places;
  std::vector<WrittenBlock> blocks; ///< Offsets count from the start of `bytes` until written.
  std::vector<std::byte> bytes;
  MetaCellCutter cutter;
  TileWriter tiles;
  std::vector<std::byte> scratch;
  std::vector<std::byte> summary;
};

void encode(const BlockWriter& writer, const GridView& slab, Group& group)
{
  group.blocks.clear();
  group.bytes.clear();
  for (const PlacedMetaCell& place : group.places)
  {
    const Box corners = writer.grid.corners(place.position);
    const GridView source =
        writer.summarise ? writer.summarise(slab, corners, group.summary) : slab;
    const Box stored = writer.summarise ? source.box
                       : writer.atCells ? corners.cells()
                                        : writer.grid.withHalo(place.position);
    if (stored.isEmpty())
    {
      group.blocks.push_back({place.id, {}, {}});
      continue;
    }
    const bool allMatters = writer.summarise || writer.haloMatters || writer.atCells;
    const CutMetaCell cut = group.cutter.cut(source, stored, allMatters ? stored : corners);
    BlockEntry entry{cut.constant.value_or(group.bytes.size()), 0, 0, cut.range.low,
                     cut.range.high};
    const GridView block = GridView::packed(slab.type, cut.samples, stored);
    std::vector<WrittenBin> bins;
    if (!cut.constant && writer.isTiled && !writer.summarise)
    {
      bins = group.tiles.write(block, writer.grid.withHalo(place.position),
                               writer.haloMatters ? TileWriter::Order::ByPlace
                                                  : TileWriter::Order::ByValue,
                               writer.compression, group.bytes);
    }
    else if (!cut.constant)
    {
      encodeBlock(cut.shape, cut.samples, writer.compression, group.scratch, group.bytes);
      group.bytes.resize(group.bytes.size() + DataFile::checksumSize);
    }
    if (!cut.constant)
    {
      entry.size = static_cast<std::uint32_t>(group.bytes.size() - entry.offset);
      entry.file = writer.values.number;
    }
    group.blocks.push_back(
        {place.id, entry, cut.finiteRange, cut.isFinite, {}, {}, std::move(bins)});
    if (writer.sampledLines == 0 || !(cut.finiteRange.low < cut.finiteRange.high))
      continue;
    TriangleProfile::Samples triangles{};
    estimateTriangles(block, corners, TriangleProfile::isovaluesIn(cut.finiteRange), triangles);
    group.blocks.back().profile = TriangleProfile::of(cut.finiteRange, triangles);
    group.blocks.back().crossings = sampleCrossings(block, corners, writer.sampledLines, place.id);
  }
}

void append(const BlockWriter& writer, Group& group)
{
  DataFile& file = writer.values.file;
  for (WrittenBlock& block : group.blocks)
  {
    if (!block.entry.isConstant())
    {
      auto rest = std::span(group.bytes).subspan(block.entry.offset, block.entry.size);
      block.entry.offset += file.size();
      for (auto bin = block.bins.rbegin(); bin != block.bins.rend(); ++bin)
      {
        file.writeChecksum(block.entry.offset + rest.size() - bin->bytes, rest.last(bin->bytes));
        rest = rest.first(rest.size() - bin->bytes);
      }
      file.writeChecksum(block.entry.offset, rest);
    }
    writer.written(block);
  }
  file.append(group.bytes);
}

} // namespace

void BlockWriter::write(const GridView& slab, const Box& bricks) const
{
  const std::size_t blockBytes = grid.mostSamplesWithHalo() * byteSize(slab.type);
  const std::size_t perGroup = std::clamp<std::size_t>(bytesPerGroup / blockBytes, 1, mostPerGroup);
  const std::size_t inFlight =
      std::clamp<std::size_t>(memory / ((perGroup + 3) * blockBytes), 1,
                              std::size_t{3} * tbb::this_task_arena::max_concurrency());

  const std::thread::id caller = std::this_thread::get_id();
  MetaCellWalk walk(grid.counts(), bricks);
  std::int64_t walked = 0;
  std::deque<Group> groups;
  tbb::concurrent_queue<Group*> idle;

  const auto gather = [&](tbb::flow_control& flow)
  {
    Group* group = nullptr;
    if (!idle.try_pop(group))
      group = &groups.emplace_back();
    group->metaCellsBefore = walked;
    group->places.clear();
    for (std::optional<PlacedMetaCell> place; group->places.size() < perGroup; ++walked)
    {
      if (place = walk.next(); !place)
        break;
      group->places.push_back(*place);
    }
    if (group->places.empty())
      flow.stop();
    return group;
  };
  const auto compress = [&](Group* group)
  {
    if (std::this_thread::get_id() == caller)
      progress(group->metaCellsBefore);
    encode(*this, slab, *group);
    return group;
  };
  const auto store = [&](Group* group)
  {
    append(*this, *group);
    idle.push(group);
  };

  using Mode = tbb::filter_mode;
  tbb::parallel_pipeline(inFlight,
                         tbb::make_filter<void, Group*>(Mode::serial_in_order, gather) &
                             tbb::make_filter<Group*, Group*>(Mode::parallel, compress) &
                             tbb::make_filter<Group*, void>(Mode::serial_in_order, store));
}

} // namespace isoindex
