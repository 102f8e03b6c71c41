#include "Index/Build/Stored/StoredMesh.h"

#include "Index/Build/External/ExternalSort.h"
#include "Index/Build/Mesh/MeshPlan.h"
#include "Index/Build/Mesh/SpooledMesh.h"

#include <bit>
#include <numeric>

namespace isoindex
{
namespace
{

/// Calls `function` with each meta-cell from `first` to `end`, in the order of their ids.
template <typename Function>
void forEachMetaCell(Store& store, std::size_t step, const Grid& grid,
                     const std::vector<ChannelToFetch>& channels, MetaCellId first, MetaCellId end,
                     const Progress& progress, Function function)
{
  constexpr std::uint64_t perFetch = 8;
  for (MetaCellId next = first; next < end; next += perFetch)
  {
    progress(static_cast<double>(next - first) / static_cast<double>(end - first));
    std::vector<MetaCellId> ids(std::min(perFetch, end - next));
    std::iota(ids.begin(), ids.end(), next);
    FetchedRange range = Fetch(store, step, grid, channels, ids).read(0, ids.size());
    std::ranges::sort(range.metaCells, {}, [](const auto& own) { return own.place.id; });
    std::ranges::for_each(range.metaCells, function);
  }
}

/// Numbers the points of consecutive meta-cells. A slot is a place in their concatenated lists of
/// points. A shared point takes the number of its first slot, and its other slots are copies.
class PointWelder
{
public:
  PointWelder(ScratchSpace& space, std::size_t memory)
      : space_(space), memory_(memory), bySharedId_(space, memory), copies_(space)
  {
  }

  void addPoints(std::span<const std::uint64_t> sharedIds)
  {
    for (const std::uint64_t id : sharedIds)
    {
      if (id != 0)
        bySharedId_.add({id, slots_});
      ++slots_;
    }
  }

  /// Call it after all `addPoints`.
  void findCopies()
  {
    isCopy_.resize(slots_ / 64 + 1);
    Sort bySlot(space_, memory_);
    Pair original{};
    bySharedId_.drain(
        [&](const Pair& entry)
        {
          if (entry[0] != original[0])
            return void(original = entry);
          bySlot.add({entry[1], original[1]});
          isCopy_[entry[1] / 64] |= std::uint64_t{1} << entry[1] % 64;
        });
    std::uint64_t count = 0;
    for (const std::uint64_t word : isCopy_)
      copiesBefore_.push_back(std::exchange(count, count + std::popcount(word)));
    bySlot.drain([&](const Pair& entry) { copies_.add(entry[1]); });
    slots_ = 0;
  }

  /// The id of the next slot's point. A slot that is no copy gets the next unused id.
  std::int64_t nextId()
  {
    std::uint64_t slot = slots_++;
    if ((isCopy_[slot / 64] >> slot % 64 & 1) != 0)
      slot = *copies_.take();
    const std::uint64_t earlier = isCopy_[slot / 64] & ((std::uint64_t{1} << slot % 64) - 1);
    return static_cast<std::int64_t>(slot - copiesBefore_[slot / 64] - std::popcount(earlier));
  }

private:
  using Pair = std::array<std::uint64_t, 2>;
  using Sort = ExternalSort<Pair, std::less<>>;

  ScratchSpace& space_;
  std::size_t memory_;
  Sort bySharedId_;
  std::uint64_t slots_ = 0;
  std::vector<std::uint64_t> isCopy_;
  std::vector<std::uint64_t> copiesBefore_; ///< For each word of `isCopy_`.
  Spool<std::uint64_t> copies_;             ///< For each copy in order, the original's slot.
};

/// Appends meta-cells to a spooled mesh, and records them in a plan.
class MeshCopier
{
public:
  MeshCopier(const StoredValues& values, ScalarType coordinateType, ScratchSpace& space)
      : mesh(std::make_shared<SpooledMesh>(space)), plan(std::make_shared<MeshPlan>(space)),
        values_(values)
  {
    // An empty piece comes first, so that the mesh has its columns even on a rank without cells.
    piece_.mesh.coordinates.fill(Column::of({coordinateType}, 0));
    for (const StoredValues::Use& use : values.uses())
      piece_.columns.push_back(
          {Column::of({use.hasFills ? interpolatedType(use.channel.type) : use.channel.type}, 0)});
    mesh->append(piece_, 0);
  }

  /// Its channels are the topology, x, y and z, and then those of the values.
  void add(const FetchedMetaCell& metaCell, PointWelder& welder)
  {
    const auto list = [&](std::size_t channel) { return metaCell.channels[channel].row({}); };
    std::vector<std::int64_t> pointIds(metaCell.sizes.points);
    std::vector<std::int64_t> newPoints;
    for (std::int64_t point = 0; point < std::ssize(pointIds); ++point)
      if (pointIds[point] = welder.nextId();
          pointIds[point] == mesh->pointCount() + std::ssize(newPoints))
        newPoints.push_back(point);

    std::deque<Column::Buffer> buffers;
    const auto atNewPoints = [&](const ArrayView& all)
    {
      Column::Buffer& buffer = buffers.emplace_back(newPoints.size() * byteSize(all.type));
      gatherValues(all, newPoints, buffer.data());
      return ArrayView{all.type, buffer.data()};
    };
    piece_.mesh.pointCount = std::ssize(newPoints);
    for (int axis = 0; axis < 3; ++axis)
      piece_.mesh.coordinates[axis] =
          Column::of(atNewPoints(list(1 + axis)), piece_.mesh.pointCount);
    for (std::size_t number = 0; const StoredValues::Use& use : values_.uses())
    {
      const bool atCells = use.channel.content == ChannelToFetch::Content::Cells;
      const std::int64_t count = atCells ? metaCell.sizes.cells : piece_.mesh.pointCount;
      const ArrayView own = atCells ? list(4 + number) : atNewPoints(list(4 + number));
      piece_.columns[number++] = {
          Column::of(values_.convert(use, own, count, buffers.emplace_back()), count)};
    }
    addCells(metaCell.sizes, list(0), pointIds);
  }

  std::shared_ptr<SpooledMesh> mesh; ///< It has one list of columns for each channel.
  std::shared_ptr<MeshPlan> plan;

private:
  void addCells(const MetaCellSizes& sizes, const ArrayView& topology,
                std::span<const std::int64_t> pointIds)
  {
    std::vector<std::int64_t> ids;
    ids.reserve(sizes.cellWords); // The cells point into it.
    Cells cells;
    forEachCell(parseTopology(sizes, topology).second, sizes.points,
                [&](std::int64_t, const CellShape& shape, const auto* own)
                {
                  cells.append(shape, ids.data() + ids.size());
                  for (std::int64_t i = 0; i < shape.length(); ++i)
                    ids.push_back(i < shape.points ? pointIds[own[i]] : own[i]);
                  plan->cells.add(static_cast<std::int64_t>(plan->cells.size()));
                });
    piece_.mesh.chunkCount = 1;
    piece_.mesh.chunk = [&](std::size_t) { return CellChunk{0, cells}; };
    mesh->append(piece_, 0);
    plan->sizes.add(sizes);
    plan->points.append(pointIds);
    plan->cellWords.append(
        std::span(static_cast<const std::uint16_t*>(topology.data), sizes.words())
            .last(sizes.cellWords));
  }

  const StoredValues& values_;
  PartInput piece_;
};

} // namespace

PartInput storedMesh(Store& store, std::size_t step, const Part& part, const StoredValues& values,
                     BuildContext& context, const Progress& progress)
{
  const Grid& grid = store.manifest().grids[part.grid];
  const MetaCellId first = grid.metaCellCount() * context.ranks.rank() / context.ranks.count();
  const MetaCellId end = grid.metaCellCount() * (context.ranks.rank() + 1) / context.ranks.count();
  std::vector<ChannelToFetch> channels = geometryChannels(store.manifest(), part);

  PointWelder welder(context.scratch, context.budget.sorting / 2);
  forEachMetaCell(store, step, grid, {channels.front()}, first, end, subProgress(progress, 0, 0.2),
                  [&](const FetchedMetaCell& own) {
                    welder.addPoints({parseTopology(own.sizes, own.channels[0].row({})).first,
                                      own.sizes.points});
                  });
  welder.findCopies();

  for (const StoredValues::Use& use : values.uses())
    channels.push_back(use.channel);
  MeshCopier copier(values, part.placement.type, context.scratch);
  forEachMetaCell(store, step, grid, channels, first, end, subProgress(progress, 0.2, 1),
                  [&](const FetchedMetaCell& own) { copier.add(own, welder); });

  PartInput input = copier.mesh->whole();
  input.fields = values.fields();
  const auto byChannel = std::exchange(input.columns, {});
  input.columns.resize(input.fields.size());
  input.averages.resize(input.fields.size());
  for (std::size_t number = 0; const StoredValues::Use& use : values.uses())
    (use.isAverage ? input.averages : input.columns)[use.field].push_back(byChannel[number++][0]);
  input.isPolyData = part.isPolyData;
  input.storedPlan = copier.plan;
  input.storedPlanHash = grid.mesh.plan;
  input.storage.push_back(copier.mesh);
  return input;
}

} // namespace isoindex
