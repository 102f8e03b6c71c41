// The steps that cut a mesh into meta-cells, with so little memory that they work from the disk.
#include "Index/Build/External/ExternalLookup.h"
#include "Index/Build/Mesh/MetaIntervals.h"
#include "Index/Build/Mesh/PartitionPoints.h"
#include "Testing/Unit/Tetrahedra.h"

namespace isoindex::test
{
namespace
{

struct Bench
{
  Folder folder;
  std::size_t memory = pick(0, 1) == 0 ? pick(8000, 100000) : 1 << 24;
  ScratchSpace space{File::createNew(folder / "scratch"), memory};
  std::mt19937_64 random = pickRandom();

  Tetrahedra mesh() { return {{pick(2, 30), pick(2, 12), pick(2, 6)}, random}; }
};

template <typename T>
std::vector<T> allOf(const Spool<T>& spool)
{
  std::vector<T> records(spool.size());
  spool.read(0, records);
  return records;
}

RC_GTEST_PROP(ExternalLookup, GivesTheColumnsValuesInTheOrderAskedFor, ())
{
  Bench bench;
  const auto valueAt = [](std::int64_t index) { return 7 * index + 3; };
  const Column column = Column::filledBy(ScalarType::Int64, pick(1, 100000),
                                         [&](std::int64_t first, std::int64_t count, void* out)
                                         {
                                           for (std::int64_t i = 0; i < count; ++i)
                                             static_cast<std::int64_t*>(out)[i] =
                                                 valueAt(first + i);
                                         });
  std::vector<std::int64_t> indices(pick(0, 20000));
  for (std::int64_t& index : indices)
    index = static_cast<std::int64_t>(bench.random() % column.size);
  ExternalLookup lookup(bench.space, bench.memory, column, [&](const auto& ask) { ask(indices); });
  std::vector<std::int64_t> values(indices.size());
  lookup.take(indices, values.data());
  RC_ASSERT(std::ranges::equal(indices, values, {}, valueAt));
}

RC_GTEST_PROP(PartitionPoints, GivesClustersOfEqualSizeWhoseBoxesDoNotOverlap, ())
{
  Bench bench;
  const Tetrahedra mesh = bench.mesh();
  const auto count = static_cast<std::uint32_t>(pick(1, std::ssize(mesh.points) / 8));
  const auto clusters = allOf(partitionPoints(mesh.source(), count, bench.space, bench.memory));
  RC_ASSERT(clusters.size() == mesh.points.size());
  std::vector<int> sizes(count);
  std::vector<Bounds> boxes(count);
  for (std::size_t point = 0; point < clusters.size(); ++point)
  {
    ++sizes.at(clusters[point]);
    for (int axis = 0; axis < 3; ++axis)
      boxes[clusters[point]].axes[axis].include(
          {mesh.points[point][axis], mesh.points[point][axis]});
  }
  RC_ASSERT(std::ranges::max(sizes) - std::ranges::min(sizes) <= 1);
  const auto overlap = [](const ValueRange& a, const ValueRange& b)
  { return a.low < b.high && b.low < a.high; };
  int overlaps = 0;
  for (std::size_t a = 0; a < count; ++a)
    for (std::size_t b = 0; b < a; ++b)
      overlaps += std::ranges::equal(boxes[a].axes, boxes[b].axes, overlap) ? 1 : 0;
  RC_ASSERT(overlaps == 0);
}

RC_GTEST_PROP(MeshPlan, HasEachCellOnceWithItsOwnPoints, ())
{
  Bench bench;
  const Tetrahedra mesh = bench.mesh();
  const std::int64_t cellsEach = pick(0, 3) == 0 ? 1 : pick(2, 600);
  const MeshPlan plan(mesh.source(), cellsEach, bench.space, bench.memory, [](double) {});
  const std::vector<std::int64_t> points = allOf(plan.points);
  const std::vector<std::int64_t> cells = allOf(plan.cells);
  const std::vector<std::uint16_t> words = allOf(plan.cellWords);

  std::vector<Tetrahedra::Cell> rebuilt(mesh.cells.size());
  MetaCellSizes before;
  for (const MetaCellSizes& sizes : allOf(plan.sizes))
  {
    RC_ASSERT(sizes.cells <= (cellsEach == 1 ? 1 : 2 * cellsEach));
    forEachCell(cellsOfTopology(sizes, &words.at(before.cellWords)), sizes.points,
                [&](std::int64_t cell, const CellShape&, const auto* ids)
                {
                  for (int node = 0; node < 4; ++node)
                    rebuilt.at(cells.at(before.cells + cell))[node] =
                        points.at(before.points + ids[node]);
                });
    before = {before.points + sizes.points, before.cells + sizes.cells,
              before.cellWords + sizes.cellWords};
  }
  RC_ASSERT(cells.size() == mesh.cells.size());
  RC_ASSERT(bool(rebuilt == mesh.cells));
}

RC_GTEST_PROP(MetaIntervals, HoldAValueExactlyIfSomeCellDoes, ())
{
  auto random = pickRandom();
  Tetrahedra mesh({4, 4, 4}, random);
  mesh.cells.resize(pick(1, 12));
  for (std::size_t point = 0; point < mesh.points.size(); ++point)
    mesh.values[point] =
        random() % 20 == 0 ? std::nanf("")
                           : static_cast<float>(10 * mesh.points[point][0] + double(random() % 3));
  const std::vector<ValueRange> intervals = metaIntervalsOf(
      mesh.allCells(), {ScalarType::Float32, mesh.values.data()}, std::ssize(mesh.values));
  for (int half = -2; half < 70; ++half)
  {
    const double value = half / 2.0;
    const auto holds = [&](const Tetrahedra::Cell& cell)
    {
      const auto has = [&](auto test)
      { return std::ranges::any_of(cell, test, [&](auto id) { return mesh.values[id]; }); };
      return has([&](float own) { return own <= value; }) &&
             has([&](float own) { return own >= value; }) &&
             !has([](float own) { return std::isnan(own); });
    };
    const auto found = std::ranges::count_if(intervals, [&](const ValueRange& range)
                                             { return range.low <= value && value <= range.high; });
    RC_ASSERT(found == (std::ranges::any_of(mesh.cells, holds) ? 1 : 0));
  }
}

} // namespace
} // namespace isoindex::test
