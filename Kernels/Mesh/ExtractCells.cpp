#include "Kernels/Mesh/ExtractCells.h"

#include "Kernels/Core/KeyNumbers.h"
#include "Kernels/Parallel/OrderedPipeline.h"

namespace isoindex
{
namespace
{

/// The cells of one patch that pass the filter.
struct Selection
{
  std::vector<std::uint32_t> cells;
  std::vector<CellShape> shapes;
  std::vector<std::int64_t>
      ids; ///< Each cell's indices into `points`, followed by its extra numbers.
  KeyNumbers<std::uint32_t> points;
};

struct SelectedBatch
{
  PatchBatch batch;
  std::vector<Selection> selections;
};

template <typename T>
Selection select(const MeshPatch& patch, const CellFilter& filter)
{
  Selection selection;
  const auto visit = [&](std::int64_t cell, const CellShape& shape, const auto* ids)
  {
    const std::span nodes(ids, shape.points);
    unsigned sides = filter.valuesAtCells ? filter.sideOf(patch.values.at<T>(cell)) : 0;
    if (!filter.valuesAtCells)
      for (const auto node : nodes)
        sides |= filter.sideOf(patch.values.at<T>(node));
    if (!CellFilter::passes(sides) || nodes.empty() || patch.cells.ghostFlagsOf(cell) != 0)
      return;
    if (filter.region)
    {
      Bounds bounds;
      for (const auto node : nodes)
        bounds.include(patch.position(node));
      if (!bounds.meets(*filter.region))
        return;
    }
    selection.cells.push_back(static_cast<std::uint32_t>(cell));
    selection.shapes.push_back(shape);
    for (const auto node : nodes)
      selection.ids.push_back(selection.points.numberOf({static_cast<std::uint64_t>(node), 0}));
    selection.ids.insert(selection.ids.end(), ids + shape.points, ids + shape.length());
  };
  forEachCell(patch.cells, patch.pointCount, visit);
  return selection;
}

class Collector
{
public:
  explicit Collector(const ExtractOptions& options)
  {
    mesh_.points = {options.coordinateType, 3};
    mesh_.types = {ScalarType::UInt8, 1};
    mesh_.offsets = {ScalarType::Int64, 1};
    mesh_.connectivity = {ScalarType::Int64, 1};
    for (const TupleType& field : options.pointFields)
      mesh_.pointFields.emplace_back(field.type, field.components);
    for (const TupleType& field : options.cellFields)
      mesh_.cellFields.emplace_back(field.type, field.components);
    makeRoom(mesh_.offsets, 1);
    *mesh_.offsets.buffer.as<std::int64_t>() = 0;
  }

  void add(const MeshPatch& patch, const Selection& selection)
  {
    if (!selection.cells.empty())
      addCells(patch, selection, addPoints(patch, selection));
  }

  std::size_t bytes() const
  {
    std::size_t bytes = mesh_.points.bytesOf(mesh_.pointCount) +
                        mesh_.types.bytesOf(mesh_.cellCount) +
                        mesh_.connectivity.bytesOf(idCount_ + mesh_.cellCount);
    for (const SurfaceArray& array : mesh_.pointFields)
      bytes += array.bytesOf(mesh_.pointCount);
    for (const SurfaceArray& array : mesh_.cellFields)
      bytes += array.bytesOf(mesh_.cellCount);
    return bytes;
  }

  /// The error, with the final size extrapolated from the work so far.
  TooLarge refusal(double share, std::size_t limit) const
  {
    return {std::llround(static_cast<double>(mesh_.cellCount) / share),
            static_cast<std::size_t>(static_cast<double>(bytes()) / share), limit};
  }

  ExtractedMesh finish()
  {
    const auto trim = [](SurfaceArray& array, std::int64_t tuples)
    { array.buffer.trim(array.bytesOf(tuples)); };
    trim(mesh_.points, mesh_.pointCount);
    trim(mesh_.types, mesh_.cellCount);
    trim(mesh_.offsets, mesh_.cellCount + 1);
    trim(mesh_.connectivity, idCount_);
    for (SurfaceArray& array : mesh_.pointFields)
      trim(array, mesh_.pointCount);
    for (SurfaceArray& array : mesh_.cellFields)
      trim(array, mesh_.cellCount);
    return std::move(mesh_);
  }

private:
  static void makeRoom(SurfaceArray& array, std::int64_t tuples)
  {
    array.buffer.reserve(array.bytesOf(tuples), false);
  }

  /// The ids in the output of the selection's points.
  std::vector<std::int64_t> addPoints(const MeshPatch& patch, const Selection& selection)
  {
    const std::int64_t first = mesh_.pointCount;
    std::vector<std::int64_t> ids;
    std::vector<std::int64_t> fresh;
    for (const PairKey& key : selection.points.keys())
    {
      const auto point = static_cast<std::int64_t>(key.a);
      ids.push_back(mesh_.pointCount);
      if (const std::uint64_t shared = patch.sharedId(point); shared != 0)
      {
        const std::uint64_t number = sharedNumbers_.numberOf({shared, 0});
        if (number == idOfShared_.size())
          idOfShared_.push_back(mesh_.pointCount);
        ids.back() = idOfShared_[number];
      }
      if (ids.back() == mesh_.pointCount)
      {
        fresh.push_back(point);
        ++mesh_.pointCount;
      }
    }
    makeRoom(mesh_.points, mesh_.pointCount);
    gatherTuples(patch.coordinates, fresh, first, {&mesh_.points, 1});
    for (SurfaceArray& array : mesh_.pointFields)
      makeRoom(array, mesh_.pointCount);
    gatherTuples(patch.pointFields, fresh, first, mesh_.pointFields);
    return ids;
  }

  void addCells(const MeshPatch& patch, const Selection& selection,
                const std::vector<std::int64_t>& pointIds)
  {
    const std::int64_t total = mesh_.cellCount + std::ssize(selection.cells);
    makeRoom(mesh_.types, total);
    makeRoom(mesh_.offsets, total + 1);
    makeRoom(mesh_.connectivity, idCount_ + std::ssize(selection.ids));
    for (SurfaceArray& array : mesh_.cellFields)
      makeRoom(array, total);
    gatherTuples(patch.cellFields, selection.cells, mesh_.cellCount, mesh_.cellFields);

    auto next = selection.ids.begin();
    for (const CellShape& shape : selection.shapes)
    {
      for (std::int64_t node = 0; node < shape.points; ++node)
        mesh_.connectivity.buffer.as<std::int64_t>()[idCount_++] = pointIds[*next++];
      if (shape.extra > 0)
      {
        mesh_.extras.insert(mesh_.extras.end(), {mesh_.cellCount, shape.extra});
        mesh_.extras.insert(mesh_.extras.end(), next, next + shape.extra);
        next += shape.extra;
      }
      mesh_.types.buffer.as<std::uint8_t>()[mesh_.cellCount++] = shape.type;
      mesh_.offsets.buffer.as<std::int64_t>()[mesh_.cellCount] = idCount_;
    }
  }

  ExtractedMesh mesh_;
  std::int64_t idCount_ = 0;
  KeyNumbers<std::uint64_t> sharedNumbers_;
  std::vector<std::int64_t> idOfShared_;
};

} // namespace

ExtractedMesh extractCells(PatchSource& source, const ExtractOptions& options,
                           const Progress& progress)
{
  Collector collector(options);
  MemoryGuard memory = options.memory;
  double done = 0;
  runOrderedPipeline<SelectedBatch>(
      source.batchCount(), progress,
      [&](std::size_t batch, SelectedBatch& work)
      {
        work.batch = source.load(batch);
        for (const MeshPatch& patch : work.batch.patches)
          withScalarType(patch.values.type, [&]<typename T>(T)
                         { work.selections.push_back(select<T>(patch, options.filter)); });
      },
      [&](SelectedBatch& work)
      {
        const double share = ++done / static_cast<double>(source.batchCount());
        try
        {
          for (std::size_t i = 0; i < work.selections.size(); ++i)
            collector.add(work.batch.patches[i], work.selections[i]);
        }
        catch (const std::bad_alloc&)
        {
          throw collector.refusal(share, memory.taken);
        }
        if (!memory.allows(collector.bytes(), 1))
          throw collector.refusal(share, memory.limit);
      },
      [](SelectedBatch& work) { work = {}; });
  return collector.finish();
}

} // namespace isoindex
