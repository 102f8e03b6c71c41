#include "Index/Query/Fetch/ActiveMetaCells.h"

namespace isoindex
{
namespace
{

constexpr std::size_t bytesPerBatch = std::size_t{256} << 10;
constexpr std::size_t mostPerBatch = 256;

/// The limits on reading ahead of the kernel.
constexpr std::size_t bytesAhead = std::size_t{32} << 20;
constexpr std::size_t mostAhead = 32;

bool isConstant(const GridView& view)
{
  return view.strides == Index3{};
}

} // namespace

std::size_t ChannelPlan::add(const ChannelToFetch& channel)
{
  const std::size_t place = std::ranges::find(channels, channel) - channels.begin();
  if (place == channels.size())
    channels.push_back(channel);
  return place;
}

FetchBatches::FetchBatches(Fetch& fetch)
    : fetch_(fetch),
      perBatch_(std::clamp<std::size_t>(bytesPerBatch / fetch.bytesPerMetaCell(), 1, mostPerBatch)),
      ahead_(std::clamp<std::size_t>(bytesAhead / (perBatch_ * fetch.bytesPerMetaCell()), 2,
                                     mostAhead))
{
}

void FetchBatches::readAheadOf(std::size_t batch)
{
  for (std::size_t next = batch == 0 ? 1 : batch + ahead_; next <= batch + ahead_ && next < count();
       ++next)
    fetch_.startReading(startOf(next), startOf(next + 1));
}

FetchedRange FetchBatches::read(std::size_t batch, const ResidentBins& held)
{
  readAheadOf(batch);
  return fetch_.read(startOf(batch), startOf(batch + 1), held);
}

void FetchBatches::cache(std::size_t batch)
{
  readAheadOf(batch);
  fetch_.cache(startOf(batch), startOf(batch + 1));
}

GridFields ActiveBricks::fieldsOf(const std::vector<GridView>& views) const
{
  GridFields fields;
  fields.values = views.front();
  for (const std::size_t place : plan_.pointFields)
    fields.carried.push_back(views[place]);
  for (const std::size_t place : plan_.cellFields)
    fields.cellFields.push_back(views[place]);

  std::span geometry(plan_.geometry);
  if (grid_.kind == GridKind::Rectilinear)
    fields.coordinates = coordinatesOfAxes(grid_.axes);
  if (grid_.kind == GridKind::Curvilinear)
  {
    fields.coordinates = {views[geometry[0]], views[geometry[1]], views[geometry[2]]};
    geometry = geometry.subspan(3);
  }
  if (!geometry.empty())
    if (const GridView& ghostFlags = views[geometry.front()];
        !isConstant(ghostFlags) || *ghostFlags.at<std::uint8_t>(ghostFlags.box.begin) != 0)
      fields.hidden = ghostFlags;
  return fields;
}

void ActiveBricks::skipResidentBins(const ResidentBins& held)
{
  // The contoured field may be a component of one that is carried.
  if (std::ranges::count(plan_.pointFields, 0) == 0)
    held_ = held;
}

BrickBatch ActiveBricks::load(std::size_t batch)
{
  FetchedRange fetched = batches_.read(batch, held_);
  BrickBatch result{{}, std::move(fetched.storage)};
  result.rows.reserve(fetched.metaCells.size());
  for (const FetchedMetaCell& metaCell : fetched.metaCells)
  {
    BrickRow& row = result.rows.emplace_back();
    row.first = metaCell.place.position;
    row.fields = fieldsOf(metaCell.channels);
    for (const std::vector<std::size_t>* places : {&plan_.pointFields, &plan_.cellFields})
      for (std::size_t number = 0; !metaCell.decoders.empty() && number < places->size(); ++number)
        row.fields.decoders.push_back(metaCell.decoders[(*places)[number]]);
    if (metaCell.tiles && metaCell.tiles->hasNan)
      fillSkippedTiles(*metaCell.tiles, row.fields.values);
    else
      row.fields.tiles = metaCell.tiles;
    for (std::uint32_t isovalue = 0; isovalue < activeByIsovalue_.size(); ++isovalue)
      if (std::ranges::binary_search(activeByIsovalue_[isovalue], metaCell.place.id))
        row.isovalues.push_back(isovalue);
    if (!row.isovalues.empty() && isConstant(row.fields.values))
      throw CorruptData("the search structure lists a meta-cell that is constant");
  }
  return result;
}

PatchBatch ActivePatches::load(std::size_t batch)
{
  FetchedRange fetched = batches_.read(batch);
  PatchBatch result{{}, std::move(fetched.storage)};
  result.patches.reserve(fetched.metaCells.size());
  for (const FetchedMetaCell& metaCell : fetched.metaCells)
  {
    const auto list = [&](std::size_t place) { return metaCell.channels[place].row({}); };
    const ArrayView topology = list(plan_.geometry[0]);
    if (topology.stride == 0)
      throw CorruptData("a meta-cell has no cells");
    MeshPatch& patch = result.patches.emplace_back();
    patch.pointCount = metaCell.sizes.points;
    patch.sharedIds = static_cast<const std::uint64_t*>(topology.data);
    patch.cells = cellsOfTopology(
        metaCell.sizes, reinterpret_cast<const std::uint16_t*>(patch.sharedIds + patch.pointCount));
    patch.coordinates = {list(plan_.geometry[1]), list(plan_.geometry[2]), list(plan_.geometry[3])};
    patch.values = list(0);
    std::ranges::transform(plan_.pointFields, std::back_inserter(patch.pointFields), list);
    std::ranges::transform(plan_.cellFields, std::back_inserter(patch.cellFields), list);
  }
  return result;
}

} // namespace isoindex
