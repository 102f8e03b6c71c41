#include "Index/Query/Pieces/JoinPieces.h"

#include "Index/Query/Pieces/GhostCells.h"
#include "Index/Store/Error.h"
#include "Kernels/Core/Vectors.h"

#include <tbb/parallel_for.h>

namespace isoindex
{
namespace
{

using Normal = std::array<float, 3>;

std::span<Normal> sumsOf(PartResult& piece)
{
  return piece.normalsAreSums ? piece.mesh.pointField(FieldRole::Normals)->as<Normal>()
                              : std::span<Normal>();
}

void addUpNormals(const PieceBorder& border, std::span<PartResult* const> pieces)
{
  std::vector<std::span<Normal>> sums;
  for (PartResult* piece : pieces)
    sums.push_back(sumsOf(*piece));
  std::vector<Normal> atBorder(border.entries.size());
  const auto forEachSum = [&](auto function)
  {
    for (std::size_t entry = 0; entry < atBorder.size(); ++entry)
      if (const std::span<Normal> own = sums[border.entries[entry].piece]; !own.empty())
        function(own[border.points[entry]], atBorder[entry]);
  };
  forEachSum([](const Normal& own, Normal& shared) { shared = own; });
  border.keys.combine(atBorder,
                      [](const Normal& a, const Normal& b) {
                        return Normal{a[0] + b[0], a[1] + b[1], a[2] + b[2]};
                      });
  forEachSum([](Normal& own, const Normal& shared) { own = shared; });
}

/// Numbers the points consecutively from zero, in the order of ranks and pieces.
std::vector<PointIds> numberPoints(Ranks& ranks, const PieceBorder& border,
                                   std::span<PartResult* const> pieces)
{
  std::vector<PointIds> all;
  std::int64_t owned = 0;
  for (const PartResult* piece : pieces)
  {
    const std::int64_t count = piece->mesh.pointCount();
    all.push_back({std::vector<std::int64_t>(count), std::vector<std::uint8_t>(count)});
    owned += count;
  }
  for (std::size_t entry = 0; entry < border.entries.size(); ++entry)
    if (const auto matches = border.matchesOf(entry);
        !matches.empty() &&
        (matches[0].other.rank != ranks.rank() || matches[0].other.entry != entry))
    {
      all[border.entries[entry].piece].isCopy[border.points[entry]] = 1;
      --owned;
    }

  // A copy gets the largest number, and then the least among its matches, which is the owner's.
  constexpr std::int64_t unknown = std::numeric_limits<std::int64_t>::max();
  std::int64_t next = ranks.number(owned).first;
  for (PointIds& piece : all)
    std::ranges::transform(piece.isCopy, piece.ids.begin(),
                           [&](std::uint8_t isCopy) { return isCopy != 0 ? unknown : next++; });
  std::vector<std::int64_t> atBorder;
  for (std::size_t entry = 0; entry < border.entries.size(); ++entry)
    atBorder.push_back(all[border.entries[entry].piece].ids[border.points[entry]]);
  border.keys.combine(atBorder, [](std::int64_t a, std::int64_t b) { return std::min(a, b); });
  for (std::size_t entry = 0; entry < border.entries.size(); ++entry)
    all[border.entries[entry].piece].ids[border.points[entry]] = atBorder[entry];
  return all;
}

void addGlobalIds(std::span<const std::int64_t> ids, ResultMesh& mesh)
{
  ResultArray array(Field{"GlobalPointIds", ScalarType::Int64});
  array.field.add(FieldRole::Ids);
  array.role = FieldRole::GlobalIds;
  array.appendBytes(std::as_bytes(ids));
  std::erase_if(mesh.pointFields,
                [&](const ResultArray& other) { return other.field.name == array.field.name; });
  mesh.pointFields.push_back(std::move(array));
}

} // namespace

void joinPieces(Ranks& ranks, const Query& query, QueryResult& result)
{
  if (query.contour.globalIds && query.isStreamed)
    throw Error("GenerateGlobalIds needs all pieces at once, one on each rank, and not one after "
                "the other.");
  std::vector<PartResult*> pieces;
  for (std::vector<PartResult>* list : {&result.parts, &result.surroundings})
    for (PartResult& part : *list)
      pieces.push_back(&part);
  if (!query.needsPointIds() &&
      !ranks.any(std::ranges::any_of(pieces, &PartResult::normalsAreSums)))
    return;

  const PieceBorder border(ranks, pieces, !query.isovalues || query.contour.dropsDegenerate);
  addUpNormals(border, pieces);
  for (PartResult* piece : pieces)
  {
    const std::span<Normal> sums = sumsOf(*piece);
    tbb::parallel_for(std::size_t{0}, sums.size(),
                      [&](std::size_t point) { sums[point] = unitOfSum(sums[point]); });
  }
  if (!query.needsPointIds())
    return;
  const std::vector<PointIds> ids = numberPoints(ranks, border, pieces);
  for (std::size_t piece = 0; query.contour.globalIds && piece < pieces.size(); ++piece)
    addGlobalIds(ids[piece].ids, pieces[piece]->mesh);
  if (query.piece.ghostLevels > 0)
    addGhostCells(ranks, border, ids, query.piece.ghostLevels, pieces);
}

} // namespace isoindex
