#include "Readers/Build/GridWriter.h"

#include "Readers/Build/BlockWriter.h"
#include "Readers/Build/Draft.h"
#include "Readers/Build/ExternalSort.h"
#include "Readers/Build/Slabs.h"

namespace isoindex
{
namespace
{

using Role = GridChannel::Role;

/// Slabs bring the entries in their own order, and the tables need them by channel and id.
struct ChannelEntry
{
  std::uint64_t channel = 0;
  MetaCellId id = 0;
  BlockEntry entry;

  bool operator<(const ChannelEntry& other) const
  {
    return std::pair(channel, id) < std::pair(other.channel, other.id);
  }
};

class GridWriter
{
public:
  GridWriter(Workshop& workshop, const Grid& grid, std::span<const GridChannel> channels)
      : workshop_(workshop), grid_(grid), channels_(channels),
        entries_(workshop.scratch, workshop.budget.entries),
        written_(channels.size(), Channel{{}, {}, {}, true})
  {
  }

  void writeBlocks(const PartInput& part, const Progress& progress)
  {
    const BrickGrid bricks = grid_.bricks();
    const auto total = static_cast<double>(grid_.metaCellCount() * channels_.size());
    std::int64_t done = 0;
    std::size_t channel = 0;
    BlockWriter writer{workshop_.values, bricks, workshop_.compression, workshop_.budget.blocks};
    writer.written = [&](const WrittenBlock& block)
    {
      entries_.add({channel, block.id, block.entry});
      written_[channel].range.include(block.finiteRange);
      written_[channel].isFinite = written_[channel].isFinite && block.isFinite;
      if (const GridChannel& own = channels_[channel]; own.role == Role::PointField)
        workshop_.costs.addMetaCell(own.costTable,
                                    std::array{ValueRange{block.entry.low, block.entry.high}},
                                    block.finiteRange, block.entry.size, block.crossings);
    };
    writer.progress = [&](std::int64_t inSlab)
    { progress(static_cast<double>(done + inSlab) / total); };

    // An average at the halo needs the cells beyond it.
    const std::int64_t margin =
        std::ranges::count(channels_, Role::CellField, &GridChannel::role) > 0 ? 1 : 0;
    for (const Box& slabBricks : planSlabs(bricks, margin, mostSamples(part)))
    {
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
    const MetaCellId lastId = grid_.metaCellCount() - 1;
    const auto add = [&](const ChannelEntry& record)
    {
      const bool searchable = channels_[record.channel].role != Role::Geometry;
      if (record.id == 0)
      {
        table.emplace(workshop_.pages.region());
        draft.emplace(workshop_.draft.region());
      }
      table->append(record.entry);
      if (searchable)
        draft->add({record.entry.low, record.entry.high}, record.id);
      if (record.id < lastId)
        return;
      written_[record.channel].table = table->finish();
      if (searchable)
        written_[record.channel].search.tree = draft->finish();
    };
    entries_.drain(add);
    return std::move(written_);
  }

private:
  /// A grid with few meta-cells needs more from each.
  std::int64_t sampledLines() const
  {
    constexpr std::uint64_t inAll = 4096;
    return static_cast<std::int64_t>(1 + inAll / grid_.metaCellCount());
  }

  std::uint64_t mostSamples(const PartInput& part) const
  {
    const std::size_t bytes =
        part.bytesPerSample +
        std::ranges::max_element(channels_, {}, &GridChannel::bytesPerSample)->bytesPerSample;
    return bytes == 0 ? std::numeric_limits<std::uint64_t>::max() : workshop_.budget.slab / bytes;
  }

  Workshop& workshop_;
  const Grid& grid_;
  std::span<const GridChannel> channels_;
  ExternalSort<ChannelEntry, std::less<>> entries_;
  std::vector<Channel> written_;
};

} // namespace

std::vector<Channel> writeGridChannels(Workshop& workshop, const Grid& grid, const PartInput& part,
                                       std::span<const GridChannel> channels,
                                       const Progress& progress)
{
  if (channels.empty())
    return {};
  GridWriter writer(workshop, grid, channels);
  writer.writeBlocks(part, progress);
  return writer.writeTablesAndDrafts();
}

} // namespace isoindex
