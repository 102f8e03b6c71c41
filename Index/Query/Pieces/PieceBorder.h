// The points that the pieces of a result have in common, on this rank or on others.
#pragma once

#include "Index/Query/Common/QueryResult.h"
#include "Kernels/Parallel/SharedKeys.h"

namespace isoindex
{

struct PieceBorder
{
  /// Collective. Points are matched by the keys of their edges or, with `byPosition`, by their
  /// coordinates. The latter is for extracted cells, and for a surface whose coincident points have
  /// been merged.
  PieceBorder(Ranks& ranks, std::span<PartResult* const> pieces, bool byPosition);

  std::span<const SharedKeys::Match> matchesOf(std::size_t entry) const;

  /// The entry for a point of a piece, if it has one.
  std::optional<std::size_t> entryOf(std::uint32_t piece, std::int64_t point) const;

  std::vector<SharedKeys::Entry> entries; ///< Sorted by piece and point. Only some have matches.
  std::vector<std::int64_t> points;
  SharedKeys keys;

private:
  std::span<const SharedKeys::Entry> listOpenPoints(std::span<PartResult* const> pieces,
                                                    bool byPosition);
};

/// Global point ids, which are the same for all copies of a point.
struct PointIds
{
  std::vector<std::int64_t> ids;
  std::vector<std::uint8_t> isCopy; ///< Whether an earlier piece owns the point.
};

} // namespace isoindex
