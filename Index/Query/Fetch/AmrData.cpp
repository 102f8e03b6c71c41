#include "Index/Query/Fetch/AmrData.h"

#include "Index/Query/Fetch/GridData.h"
#include "Index/Query/Selection/PieceAssignment.h"
#include "Index/Store/AmrBoxReader.h"

#include <tbb/parallel_for.h>

namespace isoindex
{

namespace
{

struct StoredArray
{
  Field field;
  std::vector<ChannelToFetch> channels;

  ResultArray read(AmrBoxReader& reader, std::size_t box) const
  {
    const Box extent = reader.extentOf(channels.front(), box);
    ResultArray array(field, extent.count());
    for (int component = 0; component < field.components; ++component)
      reader.read(
          channels[component], box,
          GridView::packed(field.type, array.bytes().data(), extent, field.components, component));
    return array;
  }
};

std::vector<StoredArray> arraysOf(const Store& store, ChannelId id, const Query& query)
{
  std::vector<StoredArray> arrays;
  const std::vector<Field> fields = store.manifest().fieldsOf(store.step(id.step)->parts[id.part]);
  for (id.field = 0; id.field < fields.size(); ++id.field)
    if (query.carries(fields[id.field], {}))
    {
      arrays.push_back({fields[id.field], {}});
      for (id.component = 0; id.component < fields[id.field].components; ++id.component)
        arrays.back().channels.push_back(channelToFetch(store, id));
    }
  return arrays;
}

/// Flags the cells of a box that the taken boxes of finer levels cover wholly.
void flagRefined(const AmrHierarchy& hierarchy, const std::vector<bool>& isTaken,
                 PartResult& result)
{
  const AmrBox& box = hierarchy.boxes()[result.box];
  const Index3& scale = hierarchy.scaleOf(box.level);
  const auto flag = [&](std::uint32_t other)
  {
    const AmrBrick& brick = hierarchy.bricks()[other];
    if (hierarchy.levelOf(other) <= box.level || brick.isSpare != 0 || !isTaken[brick.box])
      return;
    if (!result.ghostFlags)
      std::ranges::fill(
          result.ghostFlags.emplace(Field{"ghostFlags", ScalarType::UInt8}, box.cells.count())
              .as<std::uint8_t>(),
          0);
    const std::span flags = result.ghostFlags->as<std::uint8_t>();
    const GridView view = GridView::packed(ScalarType::UInt8, flags.data(), box.cells);
    forEachIndex(coarsened(refined(brick.cells, hierarchy.scaleOf(hierarchy.levelOf(other))), scale)
                     .within(box.cells),
                 [&](const Index3& cell) { flags[view.offsetOf(cell)] |= ghostFlag::refined; });
  };
  hierarchy.tree().forEachOverlap(refined(box.cells, scale), flag);
}

} // namespace

PartResult readAmrData(Store& store, ChannelId id, const Query& query, int ranksOnNode,
                       const Progress& progress)
{
  const auto content = store.step(id.step);
  const Part& part = content->parts[id.part];
  AmrBoxReader reader(store, id.step, store.manifest().grids[part.grid]);
  const AmrHierarchy& hierarchy = *reader.hierarchy();
  PartResult result{.hierarchy = reader.hierarchy()};
  std::vector<double> sizes;
  std::vector<bool> isTaken(hierarchy.boxes().size());
  for (std::size_t number = 0; number < hierarchy.boxes().size(); ++number)
    if (const AmrBox& box = hierarchy.boxes()[number];
        box.level <= hierarchy.levels().finestAt(query.stride) &&
        (!query.filter.region ||
         query.filter.region->meets(hierarchy.boundsOf(box.level, box.cells))))
    {
      result.boxes.push_back(
          {.grid = GridShape{GridKind::Image, hierarchy.imageOf(box), {}}, .box = number});
      sizes.push_back(static_cast<double>(box.cells.count()));
      isTaken[number] = true;
    }

  const std::vector<StoredArray> arrays = arraysOf(store, id, query);
  const std::vector<bool> isOwn = runOf(sizes, query.piece);
  std::vector<PartResult*> own;
  std::size_t bytes = 0;
  for (std::size_t number = 0; number < sizes.size(); ++number)
    if (isOwn[number])
    {
      own.push_back(&result.boxes[number]);
      result.report.metaCellsActive += reader.brickCount(own.back()->box);
      for (const auto& [field, channels] : arrays)
        bytes += reader.extentOf(channels.front(), own.back()->box).count() * field.components *
                 byteSize(field.type);
    }
  requireRoomForData(store, bytes, ranksOnNode);

  const std::vector<ChannelToFetch> geometry = geometryChannels(store.manifest(), part);
  const auto read = [&](std::size_t number)
  {
    PartResult& box = *own[number];
    CellList& cells = box.mesh.cells.emplace_back();
    for (const StoredArray& array : arrays)
      (array.field.atCells() ? cells.fields : box.mesh.pointFields)
          .push_back(array.read(reader, box.box));
    if (!geometry.empty())
      box.ghostFlags =
          StoredArray{{"ghostFlags", ScalarType::UInt8}, geometry}.read(reader, box.box);
    flagRefined(hierarchy, isTaken, box);
  };
  constexpr std::size_t atOnce = 64;
  for (std::size_t first = 0; first < own.size(); first += atOnce)
  {
    stepProgress(progress, first, own.size())(0);
    tbb::parallel_for(first, std::min(first + atOnce, own.size()), read);
  }
  result.report.bytesRead = reader.bytesRead();
  result.report.metaCellsRead = result.report.metaCellsActive;
  return result;
}

} // namespace isoindex
