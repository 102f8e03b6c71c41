#include "Index/Store/Fetch.h"

#include "Index/Store/Skeleton.h"
#include "Kernels/Amr/Neighbourhood.h"
#include "Kernels/Core/Stride.h"

#include <numeric>

namespace isoindex
{
namespace
{

/// The disk would read a gap this small anyway.
constexpr std::uint64_t largestGap = 4096;
constexpr std::uint64_t longestRun = std::uint64_t{1} << 20;

/// The bytes of one meta-cell that are read ahead once the cache is full. Further carried fields
/// are read only when they are decoded.
constexpr std::uint64_t mostBytesAhead = std::uint64_t{1} << 20;

/// Appends the numbers of the needed tiles within `tiles`, skipping whole halves that are not
/// needed.
void listTiles(const BinSelection& selection, const Box& halo, const Box& tiles,
               std::vector<std::uint32_t>& needed)
{
  Box samples;
  for (int axis = 0; axis < 3; ++axis)
  {
    samples.begin[axis] = halo.begin[axis] + tileSide * tiles.begin[axis];
    samples.end[axis] = halo.begin[axis] + tileSide * tiles.end[axis];
  }
  if (!selection.needsSamples(samples.within(halo)))
    return;
  if (const Index3 counts = tileCountsFor(halo.size()); tiles.count() == 1)
    return needed.push_back(tiles.begin[0] +
                            counts[0] * (tiles.begin[1] + counts[1] * tiles.begin[2]));
  const Index3 size = tiles.size();
  const auto axis = std::ranges::max_element(size) - size.begin();
  std::array halves{tiles, tiles};
  halves[0].end[axis] = halves[1].begin[axis] = tiles.begin[axis] + size[axis] / 2;
  for (const Box& half : halves)
    listTiles(selection, halo, half, needed);
}

} // namespace

using Content = ChannelToFetch::Content;

ChannelToFetch channelToFetch(const Store& store, const ChannelId& id)
{
  const Field& field = store.field(id);
  return {field.name, field.typeOf(id.component, id.averaged), store.channel(id).table,
          field.atCells() && !id.averaged ? Content::Cells : Content::Points};
}

ChannelToFetch skeletonToFetch(const Store& store, const ChannelId& id)
{
  const ChannelToFetch values = channelToFetch(store, id);
  return {values.name, values.type, store.channel(id).skeleton, Content::Skeleton};
}

std::vector<ChannelToFetch> geometryChannels(const Manifest& manifest, const Part& part)
{
  std::vector<ChannelToFetch> channels;
  if (const Grid& grid = manifest.grids[part.grid]; grid.isMesh())
    channels.push_back({"the mesh", ScalarType::UInt16, grid.mesh.topology, Content::Topology});
  for (const PageRegion& table : part.placement.coordinates)
    channels.push_back({"the list of points", part.placement.type, table});
  if (part.hidden)
    channels.push_back({"the mask of hidden cells", ScalarType::UInt8, *part.hidden,
                        manifest.grids[part.grid].isAmr() ? Content::Cells : Content::Points});
  return channels;
}

Fetch::Fetch(Store& store, std::size_t step, const Grid& grid, std::vector<ChannelToFetch> channels,
             std::span<const MetaCellId> ids, BinSelection selection, int level)
    : store_(store), step_(step), grid_(grid), bricks_(grid.bricks()),
      hierarchy_(grid.isAmr() ? store.hierarchy(grid) : nullptr), level_(level),
      isTiled_(grid.isTiled && level == 0 &&
               (channels.empty() || channels.front().content != Content::Skeleton)),
      channels_(std::move(channels)), selection_(std::move(selection))
{
  std::vector<std::size_t> order(ids.size());
  std::iota(order.begin(), order.end(), 0);
  for (const ChannelToFetch& channel : channels_)
  {
    const std::vector<BlockEntry> entries =
        store_.reading(channel.name, step_, [&] { return lookUpBlocks(channel.table, ids); });
    const auto place = [&](std::size_t i) { return std::pair(entries[i].file, entries[i].offset); };
    if (slots_.empty() && !std::ranges::is_sorted(order, {}, place))
      std::ranges::stable_sort(order, {}, place);
    std::vector<Slot>& slots = slots_.emplace_back();
    slots.reserve(ids.size());
    for (const std::size_t i : order)
    {
      const BlockEntry& entry = entries[i];
      slots.push_back({entry, entry.isConstant() || isTiled_
                                  ? Block()
                                  : store_.cache().find({entry.file, entry.offset})});
    }
  }
  ids_.reserve(ids.size());
  for (const std::size_t i : order)
    ids_.push_back(ids[i]);
  if (!grid.isMesh())
    return;
  const auto sizes = store_.reading("the mesh", step_, [&] { return lookUpSizes(ids); });
  for (const std::size_t i : order)
    sizes_.push_back(sizes[i]);
}

Fetch::~Fetch()
{
  for (const auto& [first, request] : requests_)
    if (request && request->reading)
      request->reading->cancel();
}

template <typename Record>
std::vector<Record> Fetch::lookUp(const PageRegion& table, std::span<const MetaCellId> ids)
{
  if (!ids.empty() && ids.back() >= grid_.metaCellCount())
    throw CorruptData("it lists a meta-cell that the grid does not have");
  PageReader pages = store_.pages(table);
  std::vector<Record> records = lookUpRecords<Record>(pages, ids);
  bytesRead_ += pages.pagesRead() * pageSize;
  return records;
}

std::vector<BlockEntry> Fetch::lookUpBlocks(const PageRegion& table,
                                            std::span<const MetaCellId> ids)
{
  std::vector<BlockEntry> entries =
      lookUp<BlockEntry>(table.after(level_ * tablePages<BlockEntry>(grid_.metaCellCount())), ids);
  for (const BlockEntry& entry : entries)
    if (!entry.isConstant())
      store_.file(entry.file).require(entry.offset, entry.size);
  return entries;
}

std::vector<MetaCellSizes> Fetch::lookUpSizes(std::span<const MetaCellId> ids)
{
  std::vector<MetaCellSizes> sizes = lookUp<MetaCellSizes>(grid_.mesh.sizes, ids);
  if (!std::ranges::all_of(sizes, &MetaCellSizes::isValid))
    throw CorruptData("a meta-cell has an impossible size");
  return sizes;
}

FetchedMetaCell Fetch::describe(std::size_t number) const
{
  if (grid_.isMesh())
    return {{ids_[number], {}}, sizes_[number], {}};
  if (grid_.isAmr())
    return {{ids_[number], {}}, {}, {}};
  return {{ids_[number], metaCellPosition(bricks_.counts(), ids_[number])}, {}, {}};
}

Box Fetch::boxOf(const FetchedMetaCell& metaCell, Content content) const
{
  if (hierarchy_)
    return blockOf(hierarchy_->levels(), hierarchy_->bricks()[metaCell.place.id].cells,
                   content == Content::Points);
  if (!grid_.isMesh())
  {
    const Box corners = bricks_.corners(metaCell.place.position);
    if (content == Content::Skeleton)
      return SkeletonLayout(corners).block();
    if (content == Content::Points && level_ == 0)
      return bricks_.withHalo(metaCell.place.position);
    return stridedBox(content == Content::Cells ? corners.cells() : corners,
                      Grid::strideOfLevel(level_));
  }
  const MetaCellSizes& sizes = metaCell.sizes;
  return {{},
          {content == Content::Points  ? sizes.points
           : content == Content::Cells ? sizes.cells
                                       : sizes.words(),
           1, 1}};
}

BlockShape Fetch::shapeOf(const Box& box, const ChannelToFetch& channel) const
{
  return grid_.isMesh() && channel.content != Content::Topology
             ? BlockShape::ofList(box.count(), byteSize(channel.type))
             : BlockShape{box.size(), byteSize(channel.type)};
}

std::size_t Fetch::bytesPerMetaCell() const
{
  constexpr std::size_t samples = 16;
  std::size_t bytes = 0;
  for (std::size_t sample = 0; sample < samples && size() > 0; ++sample)
    for (const ChannelToFetch& channel : channels_)
      bytes += boxOf(describe(sample * size() / samples), channel.content).count() *
               byteSize(channel.type);
  return bytes / samples + 1;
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

bool Fetch::loadBlocks(std::size_t first, std::size_t end, bool mayRead, Stored& stored)
{
  std::size_t needed = 0;
  for (std::size_t number = first; number < end; ++number)
    needed +=
        std::ranges::any_of(slots_, [&](const auto& slots) { return slots[number].needsRead(); })
            ? 1
            : 0;
  if (needed == 0 || !mayRead)
    return needed == 0;
  metaCellsRead_ += needed;
  for (std::size_t channel = 0; channel < channels_.size(); ++channel)
    for (const Run& run : runs(channel, first, end))
      store_.file(run.file).file().startReading(run.offset, run.size);
  for (std::size_t channel = 0; channel < channels_.size(); ++channel)
  {
    auto& buffers = stored.runs.emplace_back();
    for (const Run& run : runs(channel, first, end))
    {
      store_.reading(
          channels_[channel].name, step_,
          [&] { store_.file(run.file).file().read(run.offset, buffers.emplace_back(run.size)); });
      bytesRead_ += run.size;
    }
  }
  return true;
}

bool Fetch::loadTiles(std::size_t number, bool mayRead, Stored& stored)
{
  const Box halo = bricks_.withHalo(describe(number).place.position);
  const Index3 size = halo.size();
  std::vector<std::uint32_t> neededTiles;
  if (selection_.needsSamples)
    listTiles(selection_, halo, {{}, tileCountsFor(size)}, neededTiles);
  const std::size_t leader = stored.tiled.size();
  std::uint64_t bytes = 0;
  for (std::size_t channel = 0; channel < channels_.size(); ++channel)
  {
    const BlockEntry& entry = slots_[channel][number].entry;
    if (stored.tiled.emplace_back(); entry.isConstant())
      continue;
    TileReader& reader = stored.tiled.back().emplace(
        store_, entry, TileLayout(size, channels_[channel].type), mayRead);
    const auto loadChannel = [&]
    {
      if (!reader.open())
        return false;
      if (selection_.needsSamples)
        reader.chooseTiles(neededTiles);
      else if (const std::optional<TileReader>& chooser = stored.tiled[leader];
               channel > 0 && chooser)
        reader.chooseTilesOf(*chooser);
      else
        reader.chooseByRange(channel == 0 ? selection_ : BinSelection());
      // Defer the read if the cache cannot keep it. Otherwise all fields would be in memory at
      // once.
      return (mayRead && channels_[channel].isCarried && bytes > mostBytesAhead &&
              store_.cache().isFull()) ||
             reader.load();
    };
    if (!store_.reading(channels_[channel].name, step_, loadChannel))
      return false;
    bytes += reader.bytesRead();
  }
  bytesRead_ += bytes;
  metaCellsRead_ += bytes > 0 ? 1 : 0;
  return true;
}

/// Without `mayRead`, it returns false unless all is in the cache.
bool Fetch::load(std::size_t first, std::size_t end, bool mayRead, Stored& stored)
{
  stored = {};
  if (!isTiled_)
    return loadBlocks(first, end, mayRead, stored);
  stored.tiled.reserve((end - first) * channels_.size());
  for (std::size_t number = first; number < end; ++number)
    if (!loadTiles(number, mayRead, stored))
      return false;
  return true;
}

void Fetch::startReading(std::size_t first, std::size_t end)
{
  auto request = std::make_unique<Request>();
  if (!load(first, end, false, request->stored))
    request->reading = std::make_shared<PendingRead>([=, this, &stored = request->stored]
                                                     { load(first, end, true, stored); });
  const std::shared_ptr<PendingRead> reading = request->reading;
  std::unique_lock lock(mutex_);
  if (!requests_.try_emplace(first, std::move(request)).second || !reading)
    return;
  lock.unlock();
  store_.readAhead().start(reading);
}

Fetch::Stored Fetch::take(std::size_t first, std::size_t end)
{
  std::unique_lock lock(mutex_);
  const std::unique_ptr<Request> request = std::move(requests_[first]);
  lock.unlock();
  if (!request)
  {
    Stored stored;
    load(first, end, true, stored);
    return stored;
  }
  if (request->reading)
    request->reading->finish();
  return std::move(request->stored);
}

void Fetch::cache(std::size_t first, std::size_t end)
{
  if (isTiled_)
    take(first, end);
  else
    read(first, end);
}

FetchedRange Fetch::read(std::size_t first, std::size_t end, const ResidentBins& held)
{
  Stored stored = take(first, end);
  FetchedRange range;
  range.metaCells.reserve(end - first);
  for (std::size_t number = first; number < end; ++number)
    range.metaCells.emplace_back(describe(number)).channels.reserve(channels_.size());
  for (std::size_t channel = 0; channel < channels_.size(); ++channel)
    store_.reading(channels_[channel].name, step_,
                   [&]
                   {
                     viewChannel(channel, first, stored, held, range);
                     if (!stored.runs.empty())
                       decodeBlocks(channel, first, stored, range);
                   });
  return range;
}

/// For untiled blocks that are not cached, the view's data is left null until `decodeBlocks`.
void Fetch::viewChannel(std::size_t channel, std::size_t first, Stored& stored,
                        const ResidentBins& held, FetchedRange& range)
{
  const ScalarType type = channels_[channel].type;
  for (std::size_t place = 0; place < range.metaCells.size(); ++place)
  {
    FetchedMetaCell& metaCell = range.metaCells[place];
    const Box box = boxOf(metaCell, channels_[channel].content);
    const Slot& slot = slots_[channel][first + place];
    GridView& view =
        metaCell.channels.emplace_back(GridView::packed(type, slot.cached.samples.get(), box));
    if (slot.entry.isConstant())
    {
      auto value = std::make_shared<std::byte[]>(sizeof(slot.entry.offset));
      std::memcpy(value.get(), &slot.entry.offset, sizeof(slot.entry.offset));
      view = {type, value.get(), box, {}};
      range.storage.emplace_back(std::move(value));
    }
    else if (isTiled_)
    {
      // NOLINTNEXTLINE(bugprone-unchecked-optional-access): only a constant has none.
      TileReader& reader = *stored.tiled[place * channels_.size() + channel];
      const Box halo = bricks_.withHalo(metaCell.place.position);
      if (channels_[channel].isCarried)
      {
        metaCell.decoders.resize(channels_.size());
        metaCell.decoders[channel] = [this, channel, halo,
                                      own = std::make_shared<const TileReader>(std::move(reader))] {
          return own->isLoaded() ? decodeTiles(*own, halo, {}) : loadAndDecode(channel, *own, halo);
        };
        continue;
      }
      const TileBins bins = reader.bins();
      const OwnedView decoded =
          decodeTiles(reader, halo, channel == 0 && held && !bins.hasNan ? held(bins) : 0);
      view = decoded.view;
      range.storage.push_back(decoded.storage);
      if (channel > 0)
        continue;
      metaCell.tiles = bins;
      range.storage.push_back(reader.directoryMemory());
    }
    else if (const BlockShape shape = shapeOf(box, channels_[channel]);
             box.isEmpty() || slot.entry.size > shape.largestEncoding() + DataFile::checksumSize ||
             (slot.cached.samples && slot.cached.bytes != shape.bytes()))
    {
      throw CorruptData("a block has the wrong size");
    }
  }
}

OwnedView Fetch::decodeTiles(const TileReader& reader, const Box& halo,
                             const std::bitset<mostBins>& skipped) const
{
  // All arrays are sized for the largest meta-cell, so that any can be reused.
  const TileLayout& layout = reader.layout();
  const std::int64_t side = grid_.metaCellSize + 3;
  const std::shared_ptr<std::byte> samples =
      store_.arrays().take(TileLayout({side, side, side}, layout.type).arrayBytes());
  reader.decode(skipped, samples.get());
  return {{layout.type, samples.get(), halo, layout.strides}, samples};
}

OwnedView Fetch::loadAndDecode(std::size_t channel, TileReader reader, const Box& halo)
{
  const std::uint64_t before = reader.bytesRead();
  store_.reading(channels_[channel].name, step_, [&] { reader.load(); });
  bytesRead_ += reader.bytesRead() - before;
  return decodeTiles(reader, halo, {});
}

void Fetch::decodeBlocks(std::size_t channel, std::size_t first, const Stored& stored,
                         FetchedRange& range)
{
  const std::vector<Slot>& slots = slots_[channel];
  auto buffer = stored.runs[channel].begin();
  for (const Run& run : runs(channel, first, first + range.metaCells.size()))
  {
    const DataFile& file = store_.file(run.file);
    const std::span bytes(*buffer++);
    for (std::size_t number = run.first; number < run.end; ++number)
    {
      if (!slots[number].needsRead())
        continue;
      const BlockEntry& entry = slots[number].entry;
      GridView& view = range.metaCells[number - first].channels.back();
      const BlockShape shape = shapeOf(view.box, channels_[channel]);
      const auto encoded =
          file.verifyChecksum(entry.offset, bytes.subspan(entry.offset - run.offset, entry.size));
      Block block = store_.cache().make({entry.file, entry.offset}, shape.bytes(),
                                        [&](std::byte* out) { decodeBlock(shape, encoded, out); });
      view.data = block.samples.get();
      range.storage.emplace_back(std::move(block.samples));
    }
  }
}

} // namespace isoindex
