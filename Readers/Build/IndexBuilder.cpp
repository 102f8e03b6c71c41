#include "Readers/Build/IndexBuilder.h"

#include "Readers/Build/BlockWriter.h"
#include "Readers/Build/IntervalTreeBuilder.h"
#include "Readers/Build/Slabs.h"
#include "Readers/Store/Error.h"

#include <cmath>

namespace isoindex
{
namespace
{

/// How the memory limit is shared out. A reader may hold the last slab while it makes the next.
struct Budget
{
  explicit Budget(std::size_t limit)
      : slab(limit / 8 * 3), blocks(limit / 16), entries(limit / 16), tree(limit / 8)
  {
  }

  std::size_t slab;
  std::size_t blocks;
  std::size_t entries;
  std::size_t tree;
};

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

class StepWriter
{
public:
  StepWriter(const ImageStep& step, const Grid& grid, const BuildOptions& options,
             ScratchSpace& scratch)
      : step_(step), grid_(grid), compression_(options.compression), budget_(options.memoryLimit),
        scratch_(scratch), entries_(scratch, budget_.entries)
  {
    for (const Field& field : step.fields)
      fieldChannels_ += field.components;
    ranges_.resize(fieldChannels_ + (step.hasHiddenCells ? 1 : 0));
  }

  void writeBlocks(Transaction::NumberedFile values, const Progress& progress)
  {
    const BrickGrid bricks = grid_.bricks();
    const auto total = static_cast<double>(grid_.metaCellCount() * ranges_.size());
    std::int64_t done = 0;
    std::size_t channel = 0;
    BlockWriter writer{values, bricks, compression_, budget_.blocks, false, {}, {}};
    writer.written = [&](const WrittenBlock& block)
    {
      entries_.add({channel, block.id, block.entry});
      ranges_[channel].include(block.finiteRange);
    };
    writer.progress = [&](std::int64_t inSlab)
    {
      if (progress)
        progress(static_cast<double>(done + inSlab) / total);
    };

    const std::uint64_t mostSamples = step_.bytesPerSample == 0
                                          ? std::numeric_limits<std::uint64_t>::max()
                                          : budget_.slab / step_.bytesPerSample;
    for (const Box& slabBricks : planSlabs(bricks, mostSamples))
    {
      const Slab slab = step_.pull(samplesOfSlab(bricks, slabBricks));
      for (channel = 0; channel < ranges_.size(); ++channel, done += slabBricks.count())
      {
        writer.haloMatters = channel == fieldChannels_;
        writer.write(writer.haloMatters ? slab.hidden.value() : slab.channels.at(channel),
                     slabBricks);
      }
    }
  }

  /// The channels of the fields, and then that of the hidden cells, which needs no tree.
  std::vector<Channel> writeTablesAndTrees(Transaction::NumberedFile pages)
  {
    std::vector<Channel> channels;
    std::optional<PageWriter> table;
    IntervalTreeBuilder tree(scratch_, budget_.tree);
    const MetaCellId lastId = grid_.metaCellCount() - 1;
    entries_.drain(
        [&](const ChannelEntry& record)
        {
          const bool searchable = record.channel < fieldChannels_;
          if (record.id == 0)
            table.emplace(pages.file, pages.number);
          table->append(record.entry);
          if (searchable)
            tree.add({record.entry.low, record.entry.high, record.id});
          if (record.id < lastId)
            return;
          Channel& channel = channels.emplace_back();
          channel.table = table->finish();
          if (searchable)
            channel.search = tree.write(PageWriter(pages.file, pages.number));
          if (const ValueRange& range = ranges_[record.channel]; range.low <= range.high)
            channel.range = {range.low, range.high};
        });
    return channels;
  }

private:
  const ImageStep& step_;
  Grid grid_;
  Compression compression_;
  Budget budget_;
  ScratchSpace& scratch_;
  ExternalSort<ChannelEntry, std::less<>> entries_;
  std::size_t fieldChannels_ = 0;
  std::vector<ValueRange> ranges_;
};

template <typename T>
std::size_t findOrAdd(std::vector<T>& list, const T& value)
{
  const std::size_t index = std::ranges::find(list, value) - list.begin();
  if (index == list.size())
    list.push_back(value);
  return index;
}

const BuildOptions& checked(const BuildOptions& options, const std::filesystem::path& path)
{
  if (options.metaCellSize < 1 || options.metaCellSize > BrickGrid::maxCellsPerSide)
    throw Error(path.string() + ": MetaCellSize is " + std::to_string(options.metaCellSize) +
                ", and must be from 1 to " + std::to_string(BrickGrid::maxCellsPerSide) + ".");
  return options;
}

} // namespace

IndexBuilder::IndexBuilder(const std::filesystem::path& path, const BuildOptions& options)
    : options_(checked(options, path)), transaction_(path), values_(transaction_.addFile("values")),
      pages_(transaction_.addFile("pages")),
      scratch_(transaction_.scratchFile(), Budget(options.memoryLimit).tree / 2)
{
  manifest_.compression = options.compression;
}

void IndexBuilder::check(const ImageStep& step) const
{
  const auto refuse = [&](const std::string& cause)
  {
    throw Error(transaction_.directory().string() + ": step " +
                std::to_string(manifest_.steps.size()) + " cannot be indexed, because " + cause +
                ".");
  };
  const auto allFinite = [](const auto& numbers)
  { return std::ranges::all_of(numbers, [](double number) { return std::isfinite(number); }); };

  const ImageGeometry& image = step.geometry;
  if (std::ranges::min(image.dimensions) < 1)
    refuse("its image is empty");
  if (!allFinite(image.origin) || !allFinite(image.spacing) || !allFinite(image.direction))
    refuse("its origin, spacing or direction is not finite");
  if (step.time && !std::isfinite(*step.time))
    refuse("its time is not finite");
  if (!manifest_.steps.empty() &&
      !(manifest_.hasTime && step.time && *step.time > manifest_.steps.back().time))
    refuse("its time is not after that of the step before");
}

void IndexBuilder::addStep(const ImageStep& step, const Progress& progress)
{
  check(step);
  const Grid grid{step.geometry, options_.metaCellSize};
  StepWriter writer(step, grid, options_, scratch_);
  writer.writeBlocks(values_, progress);
  const std::vector<Channel> channels = writer.writeTablesAndTrees(pages_);

  Step record{step.time.value_or(0), findOrAdd(manifest_.grids, grid), {}, std::nullopt};
  auto next = channels.begin();
  for (const Field& field : step.fields)
  {
    record.fields.push_back({findOrAdd(manifest_.fields, field), {next, next + field.components}});
    next += field.components;
  }
  if (step.hasHiddenCells)
    record.hidden = next->table;
  manifest_.hasTime = step.time.has_value();
  manifest_.steps.push_back(std::move(record));
}

void IndexBuilder::commit()
{
  if (manifest_.fields.empty())
    throw Error(transaction_.directory().string() + ": the input has no point field to index.");
  transaction_.commit(manifest_);
}

} // namespace isoindex
