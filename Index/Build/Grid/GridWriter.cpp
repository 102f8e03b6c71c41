#include "Index/Build/Grid/GridWriter.h"

#include "Index/Build/Common/Draft.h"
#include "Index/Build/Common/GatherRecords.h"
#include "Index/Build/External/ExternalSort.h"
#include "Index/Build/Grid/BlockWriter.h"
#include "Index/Build/Grid/Slabs.h"
#include "Index/Build/Grid/Summaries.h"

namespace isoindex
{
namespace
{

using Role = GridChannel::Role;

/// A block table entry. Slabs produce them out of order, so they are sorted.
struct ChannelEntry
{
  std::uint32_t channel = 0;
  std::int32_t level = 0; ///< One past the last coarse level means the skeleton.
  MetaCellId id = 0;
  BlockEntry entry;
  TriangleProfile profile;
  ValueRange finiteRange;
  bool isFinite = true;

  bool operator<(const ChannelEntry& other) const
  {
    return std::tie(channel, level, id) < std::tie(other.channel, other.level, other.id);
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
    std::uint32_t channel = 0;
    int level = 0;
    BlockWriter writer{context_.values, bricks, context_.compression, context_.budget.blocks,
                       grid_.isTiled};
    GatherRecords<ChannelEntry> gathered(context_.ranks,
                                         [&](const ChannelEntry& entry) { entries_.add(entry); });
    writer.written = [&](const WrittenBlock& block)
    {
      gathered.add({channel, level, block.id, block.entry, block.profile, block.finiteRange,
                    block.isFinite});
      const GridChannel& own = channels_[channel];
      if (own.role != Role::PointField || level > 0)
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
    {
      const std::int64_t metaCells = done + (level == 0 ? inSlab : 0);
      progress(std::min(static_cast<double>(metaCells * pullers) / total, 1.0));
    };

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
      for (channel = 0; channel < channels_.size(); ++channel)
      {
        const GridView values = channels_[channel].view(slab, samples);
        // Each level's blocks follow each other, so that a preview reads them in long runs.
        for (level = 0; level <= lastLevel(channel); ++level)
        {
          setUp(writer, channels_[channel].role, level);
          // Neighbours in a summary differ more than in the values, and packing them gains little
          // on the short samples of a scan.
          const bool isShort = level > 0 && byteSize(values.type) <= 2;
          writer.compression = isShort && context_.compression != Compression::None
                                   ? Compression::Zstd
                                   : context_.compression;
          writer.write(values, slabBricks);
          done += level == 0 ? slabBricks.count() : 0;
        }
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
      const bool isSkeleton = record.level > grid_.coarseLevels;
      Channel& written = written_[record.channel];
      if (record.id == 0 && (record.level == 0 || isSkeleton))
        table.emplace(context_.pages.region());
      if (record.id == 0 && record.level == 0)
        draft.emplace(context_.draft.region());
      table->append(record.entry);
      if (record.level == 0)
      {
        written.range.include(record.finiteRange);
        written.isFinite = written.isFinite && record.isFinite;
        if (channels_[record.channel].role == Role::PointField)
          profiles.add(record.profile);
        if (searchable)
          draft->add({record.entry.low, record.entry.high}, record.id);
      }
      if (record.id < lastId)
        return;
      if (record.level < grid_.coarseLevels)
      {
        table->endPage();
        return;
      }
      (isSkeleton ? written.skeleton : written.table) = table->finish();
      if (isSkeleton)
        return;
      written.profiles = context_.writeTable(profiles);
      if (searchable)
        written.search.tree = draft->finish();
    };
    entries_.drain(add);
    return std::move(written_);
  }

private:
  /// A point field on a grid with coarse levels also has a skeleton.
  int lastLevel(std::size_t channel) const
  {
    const bool hasSkeleton = grid_.coarseLevels > 0 && channels_[channel].role == Role::PointField;
    return grid_.coarseLevels + (hasSkeleton ? 1 : 0);
  }

  void setUp(BlockWriter& writer, Role role, int level) const
  {
    writer.atCells = role == Role::CellField;
    writer.haloMatters = role == Role::Geometry;
    writer.sampledLines = role == Role::PointField && level == 0 ? sampledLines() : 0;
    if (level == 0)
      writer.summarise = {};
    else if (level > grid_.coarseLevels)
      writer.summarise = skeletonOf;
    else
      writer.summarise = [=](const GridView& slab, const Box& corners, std::vector<std::byte>&)
      { return coarseLevelOf(slab, role == Role::CellField ? corners.cells() : corners, level); };
  }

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
