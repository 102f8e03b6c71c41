#include "Index/Query/Fetch/GridData.h"

#include "Index/Query/Selection/Region.h"
#include "Index/Store/GridBounds.h"
#include "Index/Store/GridReader.h"
#include "Index/System/AvailableMemory.h"
#include "Kernels/Core/Stride.h"

#include <numeric>

namespace isoindex
{
namespace
{

using BoundsOfSamples = std::function<Bounds(const Box&)>;

/// Grows `found` around each cell of `cells` that meets the region. It halves the box, and skips
/// the halves that miss the region or would add nothing.
void includeMeeting(const Box& cells, const Box& grid, const Bounds& region,
                    const BoundsOfSamples& boundsOfBox, std::optional<Box>& found)
{
  if ((found && found->contains(cells)) || !boundsOfBox(cells.grown(0, 1, grid)).meets(region))
    return;
  if (cells.count() == 1)
    return void(found = found.value_or(cells).joined(cells));
  const Index3 size = cells.size();
  const auto axis = std::ranges::max_element(size) - size.begin();
  std::array halves{cells, cells};
  halves[0].end[axis] = halves[1].begin[axis] = cells.begin[axis] + size[axis] / 2;
  for (const Box& half : halves)
    includeMeeting(half, grid, region, boundsOfBox, found);
}

/// Reads the coordinates around each meta-cell that meets the region.
void includeCurvedCells(Store& store, std::size_t step, const Part& part, const Bounds& region,
                        std::int64_t stride, std::optional<Box>& found)
{
  const Grid& grid = store.manifest().grids[part.grid];
  const Box whole{{}, stridedShape(grid, stride).image.dimensions};
  const std::vector<ChannelToFetch> axes = geometryChannels(store.manifest(), part);
  SearchResult meeting{std::vector<MetaCellId>(grid.metaCellCount())};
  std::iota(meeting.metaCells.begin(), meeting.metaCells.end(), 0);
  keepWithin(region, store, step, part, meeting);
  GridReader reader(store, step, grid, stride);
  for (const MetaCellId id : meeting.metaCells)
  {
    const Box samples =
        stridedBox(grid.bricks().corners(metaCellPosition(grid.bricks().counts(), id)), stride)
            .grown(1, 1, whole);
    if (found && found->contains(samples.cells()))
      continue;
    const std::array coordinates{reader.read(axes[0], samples), reader.read(axes[1], samples),
                                 reader.read(axes[2], samples)};
    const auto boundsOfBox = [&](const Box& box)
    {
      Bounds bounds;
      forEachIndex(box,
                   [&](const Index3& at)
                   {
                     bounds.include({coordinates[0].view.row(at).real(0),
                                     coordinates[1].view.row(at).real(0),
                                     coordinates[2].view.row(at).real(0)});
                   });
      return bounds;
    };
    includeMeeting(samples.cells(), samples, region, boundsOfBox, found);
  }
}

/// One array of the result, and the channel for each of its components.
struct ArrayToRead
{
  Field field;
  Box box;
  std::vector<ChannelToFetch> channels;

  std::size_t bytes() const { return box.count() * field.components * byteSize(field.type); }

  ResultArray read(GridReader& reader, const Progress& progress) const
  {
    ResultArray array(field, box.count());
    for (int component = 0; component < field.components; ++component)
      reader.read(
          channels[component],
          GridView::packed(field.type, array.bytes().data(), box, field.components, component),
          stepProgress(progress, component, field.components));
    return array;
  }
};

std::vector<ArrayToRead> fieldsToRead(const Store& store, ChannelId id, const Query& query,
                                      const Box& samples, const Box& cells)
{
  const std::vector<Field> fields = store.manifest().fieldsOf(store.step(id.step)->parts[id.part]);
  std::vector<ArrayToRead> arrays;
  for (id.field = 0; id.field < fields.size(); ++id.field)
  {
    const Field& field = fields[id.field];
    if (!query.carries(field, {}))
      continue;
    arrays.push_back({field, field.atCells() ? cells : samples, {}});
    for (id.component = 0; id.component < field.components; ++id.component)
      arrays.back().channels.push_back(channelToFetch(store, id));
  }
  return arrays;
}

} // namespace

Box samplesInRegion(Store& store, std::size_t step, const Part& part, const Query& query)
{
  const GridShape shape = stridedShape(store.manifest().grids[part.grid], query.stride);
  const Box whole{{}, shape.image.dimensions};
  if (!query.filter.region)
    return whole;
  std::optional<Box> cells;
  if (shape.kind == GridKind::Curvilinear)
    includeCurvedCells(store, step, part, *query.filter.region, query.stride, cells);
  else
    includeMeeting(
        whole.cells(), whole, *query.filter.region,
        [&](const Box& box) { return boundsOf(shape, box); }, cells);
  return cells ? cells->grown(0, 1, whole) : Box();
}

void requireRoomForData(const Store& store, std::size_t bytes, int ranksOnNode)
{
  if (bytes > std::size_t{64} << 20 && bytes > availableMemory(ranksOnNode) / 10 * 9)
    throw Error(
        "The data of " + store.directory().string() + " would take " +
        std::to_string(bytes >> 20U) +
        " MiB, which does not fit in memory. Choose fewer Fields, a Region or a Stride, use "
        "more nodes, or write it with `isoindex export`.");
}

PartResult readGridData(Store& store, const ChannelId& id, const Query& query, int ranksOnNode,
                        const Progress& progress)
{
  const auto content = store.step(id.step);
  const Part& part = content->parts[id.part];
  const Grid& grid = store.manifest().grids[part.grid];
  const GridShape shape = stridedShape(grid, query.stride);
  Box samples = samplesInRegion(store, id.step, part, query);
  if (query.extent)
    samples = samples.within(query.extent->from(shape.image.first));
  if (samples.isEmpty())
    return {};

  // A single layer at the grid's far end takes the cells before it.
  Box cells = samples.cells();
  for (int axis = 0; axis < 3; ++axis)
    if (cells.begin[axis] > 0 &&
        cells.end[axis] * query.stride - query.stride + 1 >= grid.image.dimensions[axis])
      cells.end[axis] = cells.begin[axis]--;

  const std::vector<ArrayToRead> arrays = fieldsToRead(store, id, query, samples, cells);
  std::size_t bytes =
      part.placement.coordinates.size() * samples.count() * byteSize(part.placement.type);
  for (const ArrayToRead& array : arrays)
    bytes += array.bytes();
  requireRoomForData(store, bytes, ranksOnNode);

  PartResult result;
  result.grid = croppedShape(shape, samples);
  GridReader reader(store, id.step, grid, query.stride);
  CellList& list = result.mesh.cells.emplace_back();
  for (std::size_t done = 0; const ArrayToRead& array : arrays)
    (array.field.atCells() ? list.fields : result.mesh.pointFields)
        .push_back(array.read(reader, stepProgress(progress, done++, arrays.size())));
  const std::vector<ChannelToFetch> geometry = geometryChannels(store.manifest(), part);
  result.mesh.points.field.type = part.placement.type;
  if (shape.kind == GridKind::Curvilinear)
    result.mesh.points = ArrayToRead{result.mesh.points.field, samples, geometry}.read(reader, {});
  if (part.hidden)
    result.ghostFlags =
        ArrayToRead{{"ghostFlags", ScalarType::UInt8}, cells, {geometry.back()}}.read(reader, {});
  result.report.metaCellsRead = reader.metaCellsRead();
  result.report.bytesRead = reader.bytesRead();
  result.report.metaCellsActive = grid.bricks().owners(unstridedBox(samples, query.stride)).count();
  return result;
}

} // namespace isoindex
