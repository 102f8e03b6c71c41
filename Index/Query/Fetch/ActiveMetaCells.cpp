#include "Index/Query/Fetch/ActiveMetaCells.h"

namespace isoindex
{
namespace
{

bool isConstant(const GridView& view)
{
  return view.strides == Index3{};
}

std::vector<std::uint32_t> isovaluesOf(MetaCellId id,
                                       std::span<const std::vector<MetaCellId>> activeByIsovalue)
{
  std::vector<std::uint32_t> isovalues;
  for (std::uint32_t isovalue = 0; isovalue < activeByIsovalue.size(); ++isovalue)
    if (std::ranges::binary_search(activeByIsovalue[isovalue], id))
      isovalues.push_back(isovalue);
  return isovalues;
}

} // namespace

std::size_t ChannelPlan::add(const ChannelToFetch& channel)
{
  const std::size_t place = std::ranges::find(channels, channel) - channels.begin();
  if (place == channels.size())
    channels.push_back(channel);
  return place;
}

GridFields ChannelPlan::fieldsOf(const std::vector<GridView>& views, const GridShape& grid) const
{
  GridFields fields;
  if (hasScalar)
    fields.values = views.front();
  for (const std::size_t place : pointFields)
    fields.carried.push_back(views[place]);
  for (const std::size_t place : cellFields)
    fields.cellFields.push_back(views[place]);

  std::span rest(geometry);
  if (grid.kind == GridKind::Rectilinear)
    fields.coordinates = coordinatesOfAxes(grid.axes);
  if (grid.kind == GridKind::Curvilinear)
  {
    fields.coordinates = {views[rest[0]], views[rest[1]], views[rest[2]]};
    rest = rest.subspan(3);
  }
  if (!rest.empty())
    if (const GridView& ghostFlags = views[rest.front()];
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
    row.fields = plan_.fieldsOf(metaCell.channels, grid_);
    for (const std::vector<std::size_t>* places : {&plan_.pointFields, &plan_.cellFields})
      for (std::size_t number = 0; !metaCell.decoders.empty() && number < places->size(); ++number)
        row.fields.decoders.push_back(metaCell.decoders[(*places)[number]]);
    if (plan_.hasScalar && metaCell.tiles && metaCell.tiles->hasNan)
      fillSkippedTiles(*metaCell.tiles, row.fields.values);
    else
      row.fields.tiles = metaCell.tiles;
    row.isovalues = isovaluesOf(metaCell.place.id, activeByIsovalue_);
    if (plan_.hasScalar && !row.isovalues.empty() && isConstant(row.fields.values))
      throw CorruptData("the search structure lists a meta-cell that is constant");
  }
  return result;
}

AmrBatch ActiveAmrBricks::load(std::size_t batch)
{
  FetchedRange fetched = batches_.read(batch);
  AmrBatch result{{}, std::move(fetched.storage)};
  for (const FetchedMetaCell& metaCell : fetched.metaCells)
    result.bricks.push_back({static_cast<std::uint32_t>(metaCell.place.id),
                             plan_.fieldsOf(metaCell.channels, {GridKind::Amr, {}, {}}),
                             isovaluesOf(metaCell.place.id, activeByIsovalue_)});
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
    MeshPatch& patch = result.patches.emplace_back();
    patch.pointCount = metaCell.sizes.points;
    std::tie(patch.sharedIds, patch.cells) = parseTopology(metaCell.sizes, list(plan_.geometry[0]));
    patch.coordinates = {list(plan_.geometry[1]), list(plan_.geometry[2]), list(plan_.geometry[3])};
    static constexpr float zero = 0;
    patch.values = plan_.hasScalar ? list(0) : ArrayView{ScalarType::Float32, &zero, 0};
    std::ranges::transform(plan_.pointFields, std::back_inserter(patch.pointFields), list);
    std::ranges::transform(plan_.cellFields, std::back_inserter(patch.cellFields), list);
  }
  return result;
}

} // namespace isoindex
