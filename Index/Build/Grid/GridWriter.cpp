#include "Index/Build/Grid/GridWriter.h"

#include "Index/Build/Common/Draft.h"
#include "Index/Build/Common/GatherRecords.h"
#include "Index/Build/External/ExternalSort.h"
#include "Index/Build/Grid/BlockWriter.h"
#include "Index/Build/Grid/Slabs.h"

namespace isoindex
{
namespace
{

using Role = GridChannel::Role;

/// A block table entry. Slabs produce them out of order, so they are sorted by channel and id.
struct ChannelEntry
{
  std::uint64_t channel = 0;
  MetaCellId id = 0;
  BlockEntry entry;
  TriangleProfile profile;
  ValueRange finiteRange;
  bool isFinite = true;

  bool operator<(const ChannelEntry& other) const
  {
    return std::pair(channel, id) < std::pair(other.channel, other.id);
  }
};

class GridWriter
{
public:
  GridWriter(BuildContext& context, const Grid& grid, std::span<const GridChannel> channels)
      : context_(context), grid_(grid), channels_(channels),
        entries_(context.scratch, context.budget.entries),
        written_(channels.size(), Channel{{}, {}, {}, true})
  {
  }

  void writeBlocks(const PartInput& part, const Progress& progress)
  {
    const BrickGrid bricks = grid_.bricks();
    const auto total = static_cast<double>(grid_.metaCellCount() * channels_.size());
    const int pullers = part.holder ? 1 : context_.ranks.count();
    const int turn =
        part.holder ? context_.ranks.rank() == *part.holder ? 0 : -1 : context_.ranks.rank();
    std::int64_t done = 0;
    std::size_t channel = 0;
    BlockWriter writer{context_.values, bricks, context_.compression, context_.budget.blocks,
                       grid_.isTiled};
    GatherRecords<ChannelEntry> gathered(context_.ranks,
                                         [&](const ChannelEntry& entry) { entries_.add(entry); });
    writer.written = [&](const WrittenBlock& block)
    {
      gathered.add(
          {channel, block.id, block.entry, block.profile, block.finiteRange, block.isFinite});
      const GridChannel& own = channels_[channel];
      if (own.role != Role::PointField)
        return;
      const ValueRange range{block.entry.low, block.entry.high};
      std::uint32_t always = block.entry.size;
      for (const WrittenBin& bin : block.bins)
      {
        context_.costs.addBytes(
            own.costTable,
            {std::max(bin.range.low, range.low), std::min(bin.range.high, range.high)}, bin.bytes);
        always -= bin.bytes;
      }
      context_.costs.addMetaCell(own.costTable, std::array{range}, block.finiteRange, always,
                                 block.crossings);
    };
    writer.progress = [&](std::int64_t inSlab)
    { progress(std::min(static_cast<double>((done + inSlab) * pullers) / total, 1.0)); };

    // An average at the halo needs the cells beyond it.
    const std::int64_t margin =
        std::ranges::count(channels_, Role::CellField, &GridChannel::role) > 0 ? 1 : 0;
    const std::vector<Box> slabs = planSlabs(bricks, margin, mostSamples(part, pullers));
    for (std::int64_t first = 0; first < std::ssize(slabs); first += pullers, gathered.flush())
    {
      if (turn < 0 || first + turn >= std::ssize(slabs))
      {
        part.pull({});
        continue;
      }
      const Box& slabBricks = slabs[first + turn];
      const Box samples = samplesOfSlab(bricks, slabBricks);
      const Slab slab = part.pull(samples.grown(margin, margin, {{}, bricks.samples()}));
      for (channel = 0; channel < channels_.size(); ++channel, done += slabBricks.count())
      {
        writer.atCells = channels_[channel].role == Role::CellField;
        writer.haloMatters = channels_[channel].role == Role::Geometry;
        writer.sampledLines = channels_[channel].role == Role::PointField ? sampledLines() : 0;
        writer.write(channels_[channel].view(slab, samples), slabBricks);
      }
    }
  }

  std::vector<Channel> writeTablesAndDrafts()
  {
    std::optional<PageWriter> table;
    std::optional<DraftWriter> draft;
    Spool<TriangleProfile> profiles(context_.scratch);
    const MetaCellId lastId = grid_.metaCellCount() - 1;
    const auto add = [&](const ChannelEntry& record)
    {
      const bool searchable = channels_[record.channel].role != Role::Geometry;
      if (record.id == 0)
      {
        table.emplace(context_.pages.region());
        draft.emplace(context_.draft.region());
      }
      table->append(record.entry);
      Channel& written = written_[record.channel];
      written.range.include(record.finiteRange);
      written.isFinite = written.isFinite && record.isFinite;
      if (channels_[record.channel].role == Role::PointField)
        profiles.add(record.profile);
      if (searchable)
        draft->add({record.entry.low, record.entry.high}, record.id);
      if (record.id < lastId)
        return;
      written.table = table->finish();
      written.profiles = context_.writeTable(profiles);
      if (searchable)
        written.search.tree = draft->finish();
    };
    entries_.drain(add);
    return std::move(written_);
  }

private:
  /// A grid with few meta-cells needs more samples from each.
  std::int64_t sampledLines() const
  {
    constexpr std::uint64_t inAll = 4096;
    const std::int64_t side = grid_.metaCellSize;
    return static_cast<std::int64_t>(1 + inAll / grid_.metaCellCount()) + side * side / 512;
  }

  std::uint64_t mostSamples(const PartInput& part, int pullers) const
  {
    const std::size_t bytes =
        part.bytesPerSample +
        std::ranges::max_element(channels_, {}, &GridChannel::bytesPerSample)->bytesPerSample;
    const std::uint64_t fitting =
        bytes == 0 ? std::numeric_limits<std::uint64_t>::max() : context_.budget.slab / bytes;
    // Several slabs for each rank keep the idle time in the last round short.
    constexpr std::uint64_t slabsEach = 3;
    const std::uint64_t share = product(grid_.image.dimensions) / (slabsEach * pullers);
    return pullers == 1 ? fitting
                        : std::ranges::min(context_.ranks.allOf(std::min(fitting, share)));
  }

  BuildContext& context_;
  const Grid& grid_;
  std::span<const GridChannel> channels_;
  ExternalSort<ChannelEntry, std::less<>> entries_;
  std::vector<Channel> written_;
};

} // namespace

std::vector<Channel> writeGridChannels(BuildContext& context, const Grid& grid,
                                       const PartInput& part, std::span<const GridChannel> channels,
                                       const Progress& progress)
{
  if (channels.empty())
    return {};
  GridWriter writer(context, grid, channels);
  writer.writeBlocks(part, progress);
  return writer.writeTablesAndDrafts();
}

} // namespace isoindex
