#include "Index/Query/Pieces/JoinPieces.h"

#include "Index/Query/Pieces/GhostCells.h"
#include "Kernels/Core/Vectors.h"

#include <vtkPointData.h>

#include <tbb/parallel_for_each.h>

namespace isoindex
{
namespace
{

using Normal = std::array<float, 3>;

std::span<Normal> sumsOf(const PartResult& piece)
{
  if (!piece.normalsAreSums)
    return {};
  vtkDataArray* normals = piece.data->GetPointData()->GetNormals();
  return {static_cast<Normal*>(normals->GetVoidPointer(0)),
          static_cast<std::size_t>(normals->GetNumberOfTuples())};
}

void addUpNormals(const PieceBorder& border, std::span<PartResult* const> pieces)
{
  std::vector<std::span<Normal>> sums;
  for (const PartResult* piece : pieces)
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

/// From zero and without gaps, in the order of the ranks and their pieces.
std::vector<PointIds> numberPoints(Ranks& ranks, const PieceBorder& border,
                                   std::span<PartResult* const> pieces)
{
  std::vector<PointIds> all;
  std::int64_t owned = 0;
  for (const PartResult* piece : pieces)
  {
    const vtkIdType count = piece->data->GetNumberOfPoints();
    all.push_back({vtkSmartPointer<vtkIdTypeArray>::New(), std::vector<std::uint8_t>(count)});
    all.back().ids->SetName("GlobalPointIds");
    if (!all.back().ids->SetNumberOfValues(count))
      throw std::bad_alloc();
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

  vtkIdType next = ranks.number(owned).first;
  for (const PointIds& piece : all)
    std::transform(piece.isCopy.begin(), piece.isCopy.end(), piece.ids->GetPointer(0),
                   [&](std::uint8_t isCopy) { return isCopy != 0 ? VTK_ID_MAX : next++; });
  std::vector<vtkIdType> atBorder;
  for (std::size_t entry = 0; entry < border.entries.size(); ++entry)
    atBorder.push_back(all[border.entries[entry].piece].ids->GetValue(border.points[entry]));
  border.keys.combine(atBorder, [](vtkIdType a, vtkIdType b) { return std::min(a, b); });
  for (std::size_t entry = 0; entry < border.entries.size(); ++entry)
    all[border.entries[entry].piece].ids->SetValue(border.points[entry], atBorder[entry]);
  return all;
}

} // namespace

void joinPieces(Ranks& ranks, const JoinSettings& settings, QueryResult& result)
{
  std::vector<PartResult*> pieces;
  for (std::vector<PartResult>* list : {&result.parts, &result.around})
    for (PartResult& part : *list)
      pieces.push_back(&part);
  const bool needsIds = settings.globalIds || settings.ghostLevels > 0;
  if (!needsIds && !ranks.any(std::ranges::any_of(pieces, &PartResult::normalsAreSums)))
    return;

  const PieceBorder border(ranks, pieces, settings.byPosition);
  addUpNormals(border, pieces);
  for (const PartResult* piece : pieces)
  {
    const std::span<Normal> sums = sumsOf(*piece);
    tbb::parallel_for_each(sums.begin(), sums.end(), [](Normal& sum) { sum = unitOfSum(sum); });
  }
  if (!needsIds)
    return;
  const std::vector<PointIds> ids = numberPoints(ranks, border, pieces);
  for (std::size_t piece = 0; settings.globalIds && piece < pieces.size(); ++piece)
    pieces[piece]->data->GetPointData()->SetGlobalIds(ids[piece].ids);
  if (settings.ghostLevels > 0)
    addGhostCells(ranks, border, ids, settings.ghostLevels, pieces);
}

} // namespace isoindex
