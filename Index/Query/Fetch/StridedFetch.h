// Reads every nth sample of a structured grid around an isosurface, for a kernel.
#pragma once

#include "Index/Query/Fetch/PartFetch.h"

namespace isoindex
{

/// It divides the strided grid into bricks, and reads those that overlap an active meta-cell. All
/// members throw Error.
class StridedFetch
{
public:
  StridedFetch(Store& store, const PartSearch& found, const Query& query, int ranksOnNode);

  /// The bricks of the query's piece.
  std::span<const Index3> ownBricks() const;

  /// The bricks of other pieces that a streamed piece needs for its ghost cells.
  std::vector<Index3> surroundings() const;

  /// Reads the bricks, calls `kernel`, and adds the reads to the report.
  void run(std::span<const Index3> bricks, const Progress& progress, QueryReport& report,
           const std::function<void(KernelInput&)>& kernel) const;

private:
  std::vector<Index3> findBricks() const;

  Store& store_;
  const PartSearch& found_;
  const Query& query_;
  int ranksOnNode_;
  const Grid& grid_;
  GridShape shape_;
  BrickGrid bricks_;
  std::vector<Index3> active_; ///< In memory order.
};

} // namespace isoindex
