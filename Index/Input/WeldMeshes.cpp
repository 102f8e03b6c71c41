#include "Index/Input/WeldMeshes.h"

#include "Kernels/Fields/PieceSeams.h"

#include <tbb/parallel_sort.h>

#include <numeric>

namespace isoindex
{

namespace
{

/// The blocks, and the id that each of their points has in the welded mesh.
struct WeldedMesh
{
  std::vector<PartInput> blocks;
  std::vector<std::int64_t> firstPoints{0}; ///< Of each block in `ids`, and then the end.
  std::vector<std::int64_t> firstCells{0};
  std::vector<std::int64_t> ids{};
  std::vector<std::pair<std::size_t, std::size_t>> chunks{}; ///< The block, and its own number.

  /// For each point of the blocks, the first that it is welded to.
  std::vector<std::int64_t> originals() const
  {
    struct Placed
    {
      Point position;
      std::int64_t number;
      std::int64_t piece; ///< Each point of a structured grid is its own, so that a ring closes.

      bool operator<(const Placed& other) const
      {
        return std::tie(position, number) < std::tie(other.position, other.number);
      }
    };
    std::vector<Placed> points;
    points.reserve(firstPoints.back());
    for (std::size_t block = 0; block < blocks.size(); ++block)
    {
      const PartInput& part = blocks[block];
      const std::vector<std::int64_t> starts =
          part.shape.isMesh() ? pieceStarts(part.mesh) : std::vector<std::int64_t>();
      part.mesh.forEachPoint(
          [&](std::int64_t id, const Point& position)
          {
            const std::int64_t piece =
                starts.empty() ? id : *std::prev(std::ranges::upper_bound(starts, id));
            if (!std::isnan(position[0] + position[1] + position[2]))
              points.push_back({position, firstPoints[block] + id, firstPoints[block] + piece});
          });
    }
    tbb::parallel_sort(points);

    std::vector<std::int64_t> firsts(firstPoints.back());
    std::iota(firsts.begin(), firsts.end(), 0);
    for (auto first = points.begin(), end = first; first != points.end(); first = end)
    {
      while (end != points.end() && end->position == first->position)
        ++end;
      for (auto point = first; first->piece != end[-1].piece && point != end; ++point)
        firsts[point->number] = first->number;
    }
    return firsts;
  }

  /// Returns the number of welded points.
  std::int64_t numberPoints()
  {
    ids = originals();
    std::int64_t count = 0;
    for (std::int64_t point = 0; point < std::ssize(ids); ++point)
      ids[point] = ids[point] == point ? count++ : ids[ids[point]];
    return count;
  }

  CellChunk chunk(std::size_t number) const
  {
    const std::size_t block = chunks[number].first;
    const MeshSource& mesh = blocks[block].mesh;
    const CellChunk own = mesh.chunk(chunks[number].second);
    const auto list = std::make_shared<std::vector<std::int64_t>>();
    std::size_t length = 0;
    for (const CellRun& run : own.cells.runs)
      length += run.count * run.shape.length();
    list->reserve(length); // The cells point into it.

    CellChunk result{firstCells[block] + own.first,
                     {ScalarType::Int64, {}, own.cells.ghostFlags, own.cells.storage}};
    result.cells.storage.push_back(list);
    forEachCell(own.cells, mesh.pointCount,
                [&](std::int64_t, const CellShape& shape, const auto* nodes)
                {
                  result.cells.append(shape, list->data() + list->size());
                  for (std::int64_t i = 0; i < shape.length(); ++i)
                    list->push_back(i < shape.points ? ids[firstPoints[block] + nodes[i]]
                                                     : nodes[i]);
                });
    return result;
  }

  /// `columnOf(block)` may return null. A shared point has the value of the first block that has
  /// one.
  template <typename ColumnOf>
  Column join(ScalarType type, bool atCells, ColumnOf columnOf, PartInput& result) const
  {
    const std::int64_t count = atCells ? result.mesh.cellCount : result.mesh.pointCount;
    const std::shared_ptr values = missingValues(type, count);
    const std::size_t size = byteSize(type);
    Column::Buffer buffer;
    for (std::size_t block = blocks.size(); block-- > 0;)
      if (const Column* column = columnOf(blocks[block]); column != nullptr && column->size > 0)
      {
        const ArrayView own = column->window(0, column->size, buffer);
        for (std::int64_t i = 0; i < column->size; ++i)
          setConverted(own, i, type,
                       values->data() +
                           (atCells ? firstCells[block] + i : ids[firstPoints[block] + i]) * size);
      }
    result.storage.push_back(values);
    return Column::of({type, values->data()}, count);
  }
};

} // namespace

PartInput weldMeshes(std::vector<PartInput> blocks, std::vector<FieldInput> fields,
                     ScalarType coordinateType)
{
  const auto welded = std::make_shared<WeldedMesh>(WeldedMesh{std::move(blocks)});
  for (std::size_t block = 0; PartInput & part : welded->blocks)
  {
    if (!part.shape.isMesh() && part.bytesPerSample > 0)
      part.hold(part.pull({{}, part.shape.image.dimensions}));
    welded->firstPoints.push_back(welded->firstPoints.back() + part.mesh.pointCount);
    welded->firstCells.push_back(welded->firstCells.back() + part.mesh.cellCount);
    for (std::size_t chunk = 0; chunk < part.mesh.chunkCount; ++chunk)
      welded->chunks.emplace_back(block, chunk);
    ++block;
  }

  PartInput result;
  result.shape.kind = GridKind::Mesh;
  result.coordinateType = coordinateType;
  result.isPolyData = std::ranges::all_of(welded->blocks, &PartInput::isPolyData);
  result.mesh = {welded->numberPoints(),
                 welded->firstCells.back(),
                 {},
                 welded->chunks.size(),
                 [welded](std::size_t number) { return welded->chunk(number); }};
  for (int axis = 0; axis < 3; ++axis)
    result.mesh.coordinates[axis] = welded->join(
        coordinateType, false,
        [&](const PartInput& block) { return &block.mesh.coordinates[axis]; }, result);
  result.fields = std::move(fields);
  result.fieldData = welded->blocks.front().fieldData;
  for (const FieldInput& input : result.fields)
  {
    std::vector<Column> columns;
    for (int component = 0; component < input.source.components; ++component)
    {
      const auto columnOf = [&](const PartInput& block)
      {
        const std::optional place = placeOfField(block.fields, input);
        return place ? &block.columns[*place][component] : nullptr;
      };
      columns.push_back(welded->join(input.source.type, input.source.atCells(), columnOf, result));
    }
    result.columns.push_back(std::move(columns));
  }
  return result;
}

} // namespace isoindex
