#include "Index/Build/Derive/DeriveOnMesh.h"

#include "Index/Build/External/ExternalLookup.h"
#include "Kernels/Fields/CellGradient.h"
#include "Kernels/Fields/PieceSeams.h"

#include <tbb/enumerable_thread_specific.h>
#include <tbb/parallel_for.h>

namespace isoindex
{
namespace
{

/// Some consecutive cells, with the position and the vector at each of their nodes.
struct CellBatch
{
  struct Cell
  {
    CellShape shape;
    std::uint8_t ghostFlags = 0;
    std::size_t firstNode = 0;
    std::size_t firstExtra = 0;
  };

  VectorGradient gradientOf(const Cell& cell, std::optional<int> node, CellGradient& code) const
  {
    return code.at(cell.shape, std::span(positions).subspan(cell.firstNode, cell.shape.points),
                   std::span(vectors).subspan(cell.firstNode, cell.shape.points),
                   std::span(extras).subspan(cell.firstExtra, cell.shape.extra), node);
  }

  std::vector<Cell> cells;
  std::vector<std::int64_t> points; ///< The id of each node.
  std::vector<std::int64_t> extras;
  std::vector<Point> positions;
  std::vector<Point> vectors;
};

/// Calls `function` with batches that have no positions or vectors yet.
void forEachCellBatch(const MeshSource& mesh, const Progress& progress,
                      const std::function<void(CellBatch&)>& function)
{
  constexpr std::size_t nodesPerBatch = 1 << 14;
  CellBatch batch;
  for (std::size_t number = 0; number < mesh.chunkCount; ++number)
  {
    progress(static_cast<double>(number) / static_cast<double>(mesh.chunkCount));
    const Cells cells = mesh.chunk(number).cells;
    forEachCell(cells, mesh.pointCount,
                [&](std::int64_t cell, const CellShape& shape, const auto* ids)
                {
                  batch.cells.push_back(
                      {shape, cells.ghostFlagsOf(cell), batch.points.size(), batch.extras.size()});
                  batch.points.insert(batch.points.end(), ids, ids + shape.points);
                  batch.extras.insert(batch.extras.end(), ids + shape.points, ids + shape.length());
                  if (batch.points.size() < nodesPerBatch)
                    return;
                  function(batch);
                  batch = {};
                });
  }
  function(batch);
}

void forEachFilledBatch(const MeshVector& piece, BuildContext& context, const Progress& progress,
                        const std::function<void(const CellBatch&)>& function)
{
  const auto preview = [&](const auto& ask)
  {
    forEachCellBatch(
        piece.mesh, [](double) {}, [&](CellBatch& batch) { ask(batch.points); });
  };
  std::deque<ExternalLookup> lookups;
  for (const std::array<Column, 3>* columns : {&piece.mesh.coordinates, &piece.atPoints})
    for (const Column& column : *columns)
      lookups.emplace_back(context.scratch, context.budget.sorting / 6, column, preview);
  std::vector<double> taken;
  const auto fill = [&](CellBatch& batch)
  {
    for (std::vector<Point>* list : {&batch.positions, &batch.vectors})
      list->resize(batch.points.size());
    taken.resize(batch.points.size());
    for (int number = 0; number < 6; ++number)
    {
      lookups[number].take(batch.points, taken.data());
      const ArrayView values{
          (number < 3 ? piece.mesh.coordinates : piece.atPoints)[number % 3].type, taken.data()};
      for (std::int64_t node = 0; node < std::ssize(taken); ++node)
        (number < 3 ? batch.positions : batch.vectors)[node][number % 3] = values.real(node);
    }
    function(batch);
  };
  forEachCellBatch(piece.mesh, progress, fill);
}

struct GradientSum
{
  GradientSum operator+(const GradientSum& other) const
  {
    return {{plus(sum[0], other.sum[0]), plus(sum[1], other.sum[1]), plus(sum[2], other.sum[2])},
            terms + other.terms};
  }

  VectorGradient mean() const
  {
    const double factor = terms > 0 ? 1 / terms : std::numeric_limits<double>::quiet_NaN();
    return {times(factor, sum[0]), times(factor, sum[1]), times(factor, sum[2])};
  }

  VectorGradient sum{};
  double terms = 0;
};

/// Adds up terms by point. The first points' sums are in memory, and the others' terms are spooled.
class PointSums
{
public:
  PointSums(std::int64_t points, ScratchSpace& space, std::size_t memory)
      : points_(points), window_(std::max<std::int64_t>(
                             static_cast<std::int64_t>(memory / sizeof(GradientSum)), 1024)),
        sums_(std::min(points, window_)), later_(points / window_, Spool<Term>(space))
  {
  }

  void add(std::int64_t point, const GradientSum& term)
  {
    if (point < window_)
      sums_[point] = sums_[point] + term;
    else
      later_[point / window_ - 1].add({point % window_, term});
  }

  void moveTo(Spool<GradientSum>& out)
  {
    out.append(sums_);
    for (std::int64_t first = window_; first < points_; first += window_)
    {
      sums_.assign(std::min(points_ - first, window_), {});
      later_[first / window_ - 1].drain([&](const Term& term) { add(term.point, term.value); });
      out.append(sums_);
    }
  }

private:
  struct Term
  {
    std::int64_t point = 0;
    GradientSum value;
  };

  std::int64_t points_;
  std::int64_t window_;
  std::vector<GradientSum> sums_;
  std::vector<Spool<Term>> later_;
};

using CellGradients = tbb::enumerable_thread_specific<CellGradient>;

/// What each node of the batch adds to its point.
std::vector<GradientSum> termsOf(const CellBatch& batch, int dimension, CellGradients& codes)
{
  std::vector<GradientSum> terms(batch.points.size());
  const auto addCell = [&](std::size_t number)
  {
    const CellBatch::Cell& cell = batch.cells[number];
    if (dimensionOfCell(cell.shape.type) < dimension || (cell.ghostFlags & ghostFlag::hidden) != 0)
      return;
    CellGradient& code = codes.local();
    const std::span points = std::span(batch.points).subspan(cell.firstNode, cell.shape.points);
    std::optional<VectorGradient> gradient;
    for (int node = 0; node < cell.shape.points; ++node)
    {
      // A collapsed corner has no derivative.
      if (std::ranges::count(points, points[node]) > 1)
        continue;
      if (!gradient || cell.shape.type != cellType::tetrahedron)
        gradient = batch.gradientOf(cell, node, code);
      terms[cell.firstNode + node] = {*gradient, 1};
    }
  };
  tbb::parallel_for(std::size_t{0}, batch.cells.size(), addCell);
  return terms;
}

int highestDimension(Ranks& ranks, std::span<const MeshSource> meshes)
{
  int highest = 0;
  for (const MeshSource& mesh : meshes)
    for (std::size_t number = 0; number < mesh.chunkCount && highest < 3; ++number)
      for (const CellChunk chunk = mesh.chunk(number); const CellRun& run : chunk.cells.runs)
        highest = std::max(highest, dimensionOfCell(run.shape.type));
  return std::ranges::max(ranks.allOf(highest));
}

/// A ghost cell counts at the piece's own points, but on a seam only in the piece that owns it.
void addToSeams(const CellBatch& batch, std::span<const GradientSum> terms,
                std::span<const PieceSeams::Member> members, std::span<GradientSum> onSeams)
{
  for (const CellBatch::Cell& cell : batch.cells)
    for (std::size_t node = cell.firstNode;
         !members.empty() && cell.ghostFlags == 0 && node < cell.firstNode + cell.shape.points;
         ++node)
      if (const auto member =
              std::ranges::lower_bound(members, batch.points[node], {}, &PieceSeams::Member::point);
          member != members.end() && member->point == batch.points[node])
        onSeams[member->place] = onSeams[member->place] + terms[node];
}

} // namespace

void gradientsAtCells(std::span<const MeshVector> pieces, BuildContext& context,
                      const CellCodeFactory& makeCellCode, const GradientSink& sink,
                      const Progress& progress)
{
  CellGradients codes([&] { return CellGradient(makeCellCode); });
  for (std::size_t piece = 0; piece < pieces.size(); ++piece)
    forEachFilledBatch(pieces[piece], context, stepProgress(progress, piece, pieces.size()),
                       [&](const CellBatch& batch)
                       {
                         std::vector<VectorGradient> gradients(batch.cells.size());
                         tbb::parallel_for(std::size_t{0}, gradients.size(),
                                           [&](std::size_t cell) {
                                             gradients[cell] = batch.gradientOf(
                                                 batch.cells[cell], std::nullopt, codes.local());
                                           });
                         for (const VectorGradient& gradient : gradients)
                           sink(piece, gradient);
                       });
}

void gradientsAtPoints(std::span<const MeshVector> pieces, BuildContext& context,
                       const CellCodeFactory& makeCellCode, const GradientSink& sink,
                       const Progress& progress)
{
  std::vector<MeshSource> meshes;
  std::ranges::transform(pieces, std::back_inserter(meshes), &MeshVector::mesh);
  const int dimension = highestDimension(context.ranks, meshes);
  const PieceSeams seams(context.ranks, meshes, context.budget.slab);

  CellGradients codes([&] { return CellGradient(makeCellCode); });
  std::vector<GradientSum> onSeams(seams.groupCount());
  Spool<GradientSum> sums(context.scratch);
  for (std::size_t piece = 0; piece < pieces.size(); ++piece)
  {
    PointSums own(meshes[piece].pointCount, context.scratch, context.budget.slab);
    forEachFilledBatch(pieces[piece], context, stepProgress(progress, piece, pieces.size()),
                       [&](const CellBatch& batch)
                       {
                         const std::vector<GradientSum> terms = termsOf(batch, dimension, codes);
                         for (std::size_t node = 0; node < terms.size(); ++node)
                           own.add(batch.points[node], terms[node]);
                         addToSeams(batch, terms, seams.membersOf(piece), onSeams);
                       });
    own.moveTo(sums);
  }
  seams.addOtherRanks(onSeams);

  for (std::size_t piece = 0; piece < pieces.size(); ++piece)
  {
    std::span members = seams.membersOf(piece);
    for (std::int64_t point = 0; point < meshes[piece].pointCount; ++point)
    {
      const GradientSum* sum = sums.take();
      if (!members.empty() && members.front().point == point)
      {
        if (onSeams[members.front().place].terms > 0)
          sum = &onSeams[members.front().place];
        members = members.subspan(1);
      }
      sink(piece, sum->mean());
    }
  }
}

} // namespace isoindex
