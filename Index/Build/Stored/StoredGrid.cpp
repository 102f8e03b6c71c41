#include "Index/Build/Stored/StoredGrid.h"

#include "Index/Store/GridReader.h"

namespace isoindex
{
namespace
{

/// A channel's samples in the order of their ids. It keeps the layers that it read last, so it is
/// quick when it is read in order. Not thread-safe.
Column columnOfGrid(const GridReader& reader, const ChannelToFetch& channel, const Index3& size,
                    std::size_t memory)
{
  const std::int64_t perLayer = size[0] * size[1];
  const auto layers = static_cast<std::int64_t>(memory / (perLayer * byteSize(channel.type)));
  const auto state = std::make_shared<std::pair<GridReader, OwnedView>>(reader, OwnedView());
  const auto window = [=](std::int64_t first, std::int64_t count, Column::Buffer&)
  {
    auto& [own, held] = *state;
    Box box{{0, 0, first / perLayer}, {size[0], size[1], (first + count - 1) / perLayer + 1}};
    if (!held.view.box.contains(box))
    {
      box.end[2] = std::clamp(box.begin[2] + layers, box.end[2], size[2]);
      held = {};
      held = own.read(channel, box);
    }
    return held.view.row(held.view.box.begin).from(first - held.view.box.begin[2] * perLayer);
  };
  return {channel.type, product(size), false, window};
}

Slab readSlab(GridReader reader, const StoredValues& values,
              std::span<const ChannelToFetch> geometry, const Box& samples)
{
  Slab slab;
  slab.fields.resize(values.fields().size());
  slab.averages.resize(values.fields().size());
  const auto keep = [&](const OwnedView& read)
  {
    slab.storage.push_back(read.storage);
    return read.view;
  };
  for (const StoredValues::Use& use : values.uses())
  {
    const Box box =
        use.channel.content == ChannelToFetch::Content::Cells ? samples.cells() : samples;
    OwnedView read = reader.read(use.channel, box);
    if (use.hasFills)
    {
      const auto buffer = std::make_shared<Column::Buffer>();
      read = {
          GridView::over(values.convert(use, read.view.row(box.begin), box.count(), *buffer), box),
          buffer};
    }
    (use.isAverage ? slab.averages : slab.fields)[use.field].push_back(keep(read));
  }
  if (geometry.size() >= 3)
    slab.coordinates = {keep(reader.read(geometry[0], samples)),
                        keep(reader.read(geometry[1], samples)),
                        keep(reader.read(geometry[2], samples))};
  if (geometry.size() % 3 == 1)
    slab.ghostFlags = keep(reader.read(geometry.back(), samples));
  return slab;
}

} // namespace

PartInput storedGrid(Store& store, std::size_t step, const Part& part, StoredValues values,
                     std::size_t memory)
{
  const Grid& grid = store.manifest().grids[part.grid];
  const GridReader reader(store, step, grid);
  const std::vector<ChannelToFetch> geometry = geometryChannels(store.manifest(), part);

  PartInput input;
  input.shape = static_cast<const GridShape&>(grid);
  input.coordinateType = part.placement.type;
  input.fields = values.fields();
  input.hasGhostFlags = part.hidden.has_value();
  input.bytesPerSample = 1;
  for (const StoredValues::Use& use : values.uses())
    input.bytesPerSample += byteSize(use.hasFills ? ScalarType::Float64 : use.channel.type);
  for (const ChannelToFetch& channel : geometry)
    input.bytesPerSample += byteSize(channel.type);

  input.mesh.pointCount = product(grid.image.dimensions);
  for (std::size_t axis = 0; axis < part.placement.coordinates.size(); ++axis)
    input.mesh.coordinates[axis] =
        columnOfGrid(reader, geometry[axis], grid.image.dimensions, memory / 3);
  input.pull = [=, values = std::move(values)](const Box& samples)
  { return samples.isEmpty() ? Slab() : readSlab(reader, values, geometry, samples); };
  return input;
}

} // namespace isoindex
