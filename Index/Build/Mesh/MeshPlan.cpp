#include "Index/Build/Mesh/MeshPlan.h"

#include "Index/Build/External/ExternalLookup.h"
#include "Index/Build/Mesh/CellGroups.h"
#include "Index/Build/Mesh/PartitionPoints.h"
#include "Kernels/Core/KeyNumbers.h"

#include <limits>

namespace isoindex
{
namespace
{

/// The cluster that contains most of the cell's points. Ties go to the first.
std::uint32_t vote(std::span<std::uint32_t> clusters)
{
  if (std::ranges::count(clusters, clusters.front()) == std::ssize(clusters))
    return clusters.front();
  std::ranges::sort(clusters);
  std::size_t winner = 0;
  std::size_t most = 0;
  for (std::size_t first = 0, end = 0; first < clusters.size(); first = end)
  {
    while (end < clusters.size() && clusters[end] == clusters[first])
      ++end;
    if (end - first > most)
      std::tie(winner, most) = std::pair(first, end - first);
  }
  return clusters[winner];
}

void assignCells(const MeshSource& mesh, const Column& clusterOfPoint, ScratchSpace& space,
                 std::size_t memory, CellGroups& groups, const Progress& progress)
{
  std::vector<std::int64_t> ids;
  ExternalLookup lookup(space, memory, clusterOfPoint,
                        [&](const auto& ask)
                        {
                          mesh.forEachVisibleCell(
                              [&](std::int64_t, const CellShape& shape, const auto* own)
                              {
                                ids.assign(own, own + shape.points);
                                ask(ids);
                              });
                        });
  std::vector<std::uint32_t> clusters;
  mesh.forEachVisibleCell(
      [&](std::int64_t cell, const CellShape& shape, const auto* own)
      {
        if (shape.length() > MetaCellSizes::most)
          throw BadMesh("a cell has more than 65535 points and corners of faces");
        if (cell % MeshSource::cellsPerChunk == 0)
          progress(static_cast<double>(cell) / static_cast<double>(mesh.cellCount));
        ids.assign(own, own + shape.length());
        clusters.resize(shape.points);
        lookup.take(std::span(ids).first(shape.points), clusters.data());
        groups.add({vote(clusters), cell, shape, ids.data()});
      });
}

/// Builds each cluster's local list of points. The vote can give a cluster any number of cells, so
/// a new meta-cell is started whenever one is full.
class Assembler
{
public:
  Assembler(MeshPlan& plan, std::size_t mostCells) : plan_(plan), mostCells_(mostCells) {}

  void add(const ClusteredCell& cell)
  {
    const std::size_t words =
        1 + ids_.size() + cell.shape.length() + MetaCellSizes::wordsPerRun * (cells_.size() + 1);
    if (cell.cluster != cluster_ || cells_.size() == mostCells_ ||
        points_.keys().size() + cell.shape.points > MetaCellSizes::most ||
        words > MetaCellSizes::mostWords)
      close();
    cluster_ = cell.cluster;
    cells_.push_back({cell.shape, cell.id, ids_.size()});
    for (std::int64_t i = 0; i < cell.shape.length(); ++i)
    {
      const auto id = static_cast<std::uint64_t>(cell.ids[i]);
      ids_.push_back(
          static_cast<std::uint16_t>(i < cell.shape.points ? points_.numberOf({id, 0}) : id));
    }
  }

  void close()
  {
    if (cells_.empty())
      return;
    if (!std::ranges::is_sorted(cells_, {}, &Cell::shape))
      std::ranges::stable_sort(cells_, {}, &Cell::shape);
    const std::uint64_t before = plan_.cellWords.size();
    plan_.cellWords.append(runWords());
    for (const Cell& cell : cells_)
    {
      plan_.cells.add(cell.id);
      plan_.cellWords.append(std::span(ids_).subspan(cell.firstId, cell.shape.length()));
    }
    for (const PairKey& point : points_.keys())
      plan_.points.add(static_cast<std::int64_t>(point.a));
    plan_.sizes.add({static_cast<std::uint32_t>(points_.keys().size()),
                     static_cast<std::uint32_t>(cells_.size()),
                     static_cast<std::uint32_t>(plan_.cellWords.size() - before)});
    points_.reset(2 * points_.keys().size());
    cells_.clear();
    ids_.clear();
  }

private:
  struct Cell
  {
    CellShape shape;
    std::int64_t id = 0;
    std::size_t firstId = 0;
  };

  std::vector<std::uint16_t> runWords() const
  {
    std::vector<std::uint16_t> words{0};
    for (std::size_t i = 0; i < cells_.size(); ++i)
    {
      if (const CellShape& shape = cells_[i].shape; i == 0 || shape != cells_[i - 1].shape)
      {
        ++words.front();
        words.insert(words.end(), {shape.type, static_cast<std::uint16_t>(shape.points),
                                   static_cast<std::uint16_t>(shape.extra), 0});
      }
      ++words.back();
    }
    return words;
  }

  MeshPlan& plan_;
  std::size_t mostCells_;
  std::uint32_t cluster_ = 0;
  KeyNumbers<std::uint32_t> points_;
  std::vector<Cell> cells_;
  std::vector<std::uint16_t> ids_;
};

} // namespace

MeshPlan::MeshPlan(const MeshSource& mesh, std::int64_t cellsEach, ScratchSpace& space,
                   std::size_t memory, const Progress& progress)
    : MeshPlan(space)
{
  // A cluster of very few points would be nearly all border, so tiny meta-cells are split from
  // larger clusters.
  constexpr std::int64_t fewestPoints = 16;
  cellsEach = std::min<std::int64_t>(cellsEach, MetaCellSizes::most / 2);
  const std::int64_t wanted = (mesh.cellCount + cellsEach - 1) / cellsEach;
  const auto clusters = static_cast<std::uint32_t>(std::clamp<std::int64_t>(
      std::min(wanted, mesh.pointCount / fewestPoints), 1, std::numeric_limits<int>::max()));
  Assembler assembler(*this, clusters < wanted || cellsEach == 1 ? cellsEach : 2 * cellsEach);

  const auto clusterOfPoint =
      std::make_shared<Spool<std::uint32_t>>(partitionPoints(mesh, clusters, space, memory));
  constexpr std::uint64_t wordsOfTetrahedron = 6;
  CellGroups groups(space, memory, 0, clusters, mesh.cellCount * wordsOfTetrahedron);
  assignCells(mesh, columnOf<std::uint32_t>(clusterOfPoint, ScalarType::UInt32), space, memory,
              groups, [&](double share) { progress(0.2 + 0.4 * share); });
  clusterOfPoint->clear();
  std::uint32_t current = 0;
  groups.drain(
      [&](const ClusteredCell& cell)
      {
        if (std::exchange(current, cell.cluster) != cell.cluster)
          progress(0.6 + 0.4 * current / clusters);
        assembler.add(cell);
      });
  assembler.close();
}

MeshPlan::~MeshPlan()
{
  sizes.clear();
  points.clear();
  cells.clear();
  cellWords.clear();
}

} // namespace isoindex
