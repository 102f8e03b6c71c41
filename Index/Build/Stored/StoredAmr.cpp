#include "Index/Build/Stored/StoredAmr.h"

#include "Index/Store/AmrBoxReader.h"

namespace isoindex
{

PartInput storedAmr(Store& store, std::size_t step, const Part& part, StoredValues values)
{
  const auto reader =
      std::make_shared<AmrBoxReader>(store, step, store.manifest().grids[part.grid]);
  PartInput input;
  input.shape.kind = GridKind::Amr;
  input.coordinateType = part.placement.type;
  input.fields = values.fields();
  input.hasGhostFlags = part.hidden.has_value();
  input.hierarchy = reader->hierarchy();
  input.pullBox = [reader, values = std::move(values),
                   geometry = geometryChannels(store.manifest(), part)](std::size_t box)
  {
    Slab slab;
    const auto newBuffer = [&](std::size_t bytes) -> Column::Buffer&
    {
      const auto buffer = std::make_shared<Column::Buffer>(bytes);
      slab.storage.push_back(buffer);
      return *buffer;
    };
    const auto read = [&](const ChannelToFetch& channel)
    {
      const Box extent = reader->extentOf(channel, box);
      const GridView view = GridView::packed(
          channel.type, newBuffer(extent.count() * byteSize(channel.type)).data(), extent);
      reader->read(channel, box, view);
      return view;
    };
    slab.fields.resize(values.fields().size());
    for (const StoredValues::Use& use : values.uses())
    {
      const GridView view = read(use.channel);
      slab.fields[use.field].push_back(GridView::over(
          values.convert(use, view.row(view.box.begin), view.box.count(), newBuffer(0)), view.box));
    }
    if (!geometry.empty())
      slab.ghostFlags = read(geometry.front());
    return slab;
  };
  return input;
}

} // namespace isoindex
