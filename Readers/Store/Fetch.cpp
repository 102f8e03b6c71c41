#include "Readers/Store/Fetch.h"

#include <numeric>

namespace isoindex
{
namespace
{

/// The disk would read a gap this small anyway.
constexpr std::uint64_t largestGap = 4096;
constexpr std::uint64_t longestRun = std::uint64_t{1} << 20;

} // namespace

std::vector<ChannelToFetch> channelsOf(const Manifest& manifest, const StepField& stored)
{
  const Field& field = manifest.fields[stored.field];
  std::vector<ChannelToFetch> channels;
  for (const Channel& channel : stored.channels)
    channels.push_back({field.name, field.type, channel.table});
  return channels;
}

ChannelToFetch hiddenCellsChannel(const PageRegion& table)
{
  return {"the mask of hidden cells", ScalarType::UInt8, table};
}

Fetch::Fetch(Store& store, std::size_t step, std::vector<ChannelToFetch> channels,
             std::span<const MetaCellId> ids)
    : store_(store), step_(step),
      bricks_(store.manifest().grids[store.manifest().steps[step].grid].bricks()),
      channels_(std::move(channels))
{
  std::vector<std::size_t> order(ids.size());
  std::iota(order.begin(), order.end(), 0);
  store_.cache().startQuery();
  for (const ChannelToFetch& channel : channels_)
  {
    const std::vector<BlockEntry> entries =
        store_.reading(channel.name, step_, [&] { return lookUp(channel, ids); });
    if (slots_.empty())
      std::ranges::stable_sort(
          order, {}, [&](std::size_t i) { return std::pair(entries[i].file, entries[i].offset); });
    std::vector<Slot>& slots = slots_.emplace_back();
    slots.reserve(ids.size());
    for (const std::size_t i : order)
    {
      const BlockEntry& entry = entries[i];
      slots.push_back(
          {entry, entry.isConstant() ? Block() : store_.cache().find({entry.file, entry.offset})});
    }
  }
  ids_.reserve(ids.size());
  for (const std::size_t i : order)
    ids_.push_back(ids[i]);
}

std::vector<BlockEntry> Fetch::lookUp(const ChannelToFetch& channel,
                                      std::span<const MetaCellId> ids)
{
  if (!ids.empty() && ids.back() >= static_cast<MetaCellId>(product(bricks_.counts())))
    throw Damage("it lists a meta-cell that the grid does not have");
  PageReader table = store_.pages(channel.table);
  std::vector<BlockEntry> entries = lookUpBlocks(table, ids);
  bytesRead_ += table.pagesRead() * pageSize;
  for (const BlockEntry& entry : entries)
    if (!entry.isConstant())
      store_.file(entry.file).require(entry.offset, entry.size);
  return entries;
}

std::vector<Fetch::Run> Fetch::runs(std::size_t channel, std::size_t first, std::size_t end) const
{
  std::vector<Run> result;
  for (std::size_t number = first; number < end; ++number)
  {
    if (!slots_[channel][number].needsRead())
      continue;
    const BlockEntry& entry = slots_[channel][number].entry;
    // An entry before the run's end wraps around to a huge gap.
    if (result.empty() || result.back().file != entry.file || result.back().size > longestRun ||
        entry.offset - (result.back().offset + result.back().size) > largestGap)
      result.push_back({entry.file, entry.offset, 0, number, 0});
    result.back().size = entry.offset + entry.size - result.back().offset;
    result.back().end = number + 1;
  }
  return result;
}

void Fetch::startReading(std::size_t first, std::size_t end) const
{
  for (std::size_t channel = 0; channel < channels_.size(); ++channel)
    for (const Run& run : runs(channel, first, end))
      store_.file(run.file).file().startReading(run.offset, run.size);
}

FetchedRange Fetch::read(std::size_t first, std::size_t end)
{
  FetchedRange range;
  range.metaCells.reserve(end - first);
  for (std::size_t number = first; number < end; ++number)
  {
    range.metaCells.push_back(
        {{ids_[number], metaCellPosition(bricks_.counts(), ids_[number])}, {}});
    if (std::ranges::any_of(slots_, [&](const auto& slots) { return slots[number].needsRead(); }))
      ++metaCellsRead_;
  }
  for (std::size_t channel = 0; channel < channels_.size(); ++channel)
    store_.reading(channels_[channel].name, step_, [&] { readChannel(channel, first, range); });
  return range;
}

void Fetch::readChannel(std::size_t channel, std::size_t first, FetchedRange& range)
{
  const ScalarType type = channels_[channel].type;
  const std::vector<Slot>& slots = slots_[channel];
  const std::size_t end = first + range.metaCells.size();
  for (std::size_t number = first; number < end; ++number)
  {
    FetchedMetaCell& metaCell = range.metaCells[number - first];
    const Box halo = bricks_.withHalo(metaCell.place.position);
    const Slot& slot = slots[number];
    GridView& view =
        metaCell.channels.emplace_back(GridView::packed(type, slot.cached.samples.get(), halo));
    if (slot.entry.isConstant())
    {
      auto value = std::make_shared<std::byte[]>(sizeof(slot.entry.offset));
      std::memcpy(value.get(), &slot.entry.offset, sizeof(slot.entry.offset));
      view = {type, value.get(), halo, {}};
      range.storage.emplace_back(std::move(value));
      continue;
    }
    const BlockShape shape{halo.size(), byteSize(type)};
    if (slot.entry.size > shape.largestEncoding() + DataFile::sealSize ||
        (slot.cached.samples && slot.cached.bytes != shape.bytes()))
      throw Damage("a block has the wrong size");
  }

  for (const Run& run : runs(channel, first, end))
  {
    const DataFile& file = store_.file(run.file);
    const auto buffer = std::make_unique_for_overwrite<std::byte[]>(run.size);
    const std::span bytes(buffer.get(), run.size);
    file.file().read(run.offset, bytes);
    bytesRead_ += run.size;
    for (std::size_t number = run.first; number < run.end; ++number)
    {
      if (!slots[number].needsRead())
        continue;
      const BlockEntry& entry = slots[number].entry;
      GridView& view = range.metaCells[number - first].channels.back();
      const BlockShape shape{view.box.size(), byteSize(type)};
      const auto encoded =
          file.unseal(entry.offset, bytes.subspan(entry.offset - run.offset, entry.size));
      Block block = store_.cache().make({entry.file, entry.offset}, shape.bytes(),
                                        [&](std::byte* out) { decodeBlock(shape, encoded, out); });
      view.data = block.samples.get();
      range.storage.emplace_back(std::move(block.samples));
    }
  }
}

} // namespace isoindex
