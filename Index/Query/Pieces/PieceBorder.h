// The points that the pieces of a result have in common, on this rank or on others.
#pragma once

#include "Index/Query/Common/Query.h"
#include "Kernels/Parallel/SharedKeys.h"

#include <vtkIdTypeArray.h>

namespace isoindex
{

struct PieceBorder
{
  /// Collective. Only their positions tell the points of extracted cells, and those of a surface
  /// whose
  /// coincident points have been merged.
  PieceBorder(Ranks& ranks, std::span<PartResult* const> pieces, bool byPosition);

  std::span<const SharedKeys::Match> matchesOf(std::size_t entry) const;

  /// The entry for a point of a piece, if it has one.
  std::optional<std::size_t> entryOf(std::uint32_t piece, vtkIdType point) const;

  std::vector<SharedKeys::Entry> entries; ///< By piece and point. Only some have matches.
  std::vector<vtkIdType> points;
  SharedKeys keys;

private:
  std::span<const SharedKeys::Entry> listOpenPoints(std::span<PartResult* const> pieces,
                                                    bool byPosition);
};

/// The same number for all copies of a point.
struct PointIds
{
  vtkSmartPointer<vtkIdTypeArray> ids;
  std::vector<std::uint8_t> isCopy; ///< Whether a piece before has the point too.
};

} // namespace isoindex
