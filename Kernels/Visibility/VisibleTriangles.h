// Collects the triangles that a view shows, from a surface that is made batch by batch.
#pragma once

#include "Kernels/Core/KeyNumbers.h"
#include "Kernels/Visibility/OcclusionMap.h"

#include <functional>

namespace isoindex
{

/// All members use the current TBB arena.
class VisibleTriangles
{
public:
  /// Whether another batch may have the point with this key.
  using SharedTest = std::function<bool(const PairKey&)>;

  /// Draws the batch into the map, and keeps what the map then shows of it. The batch has only
  /// triangles, and a key for each point. Its memory goes to the next surface that is made.
  void add(Surface batch, OcclusionMap& map);

  /// The kept triangles that the map still shows, as one mesh that is welded by the points' keys.
  /// The options must ask for the arrays that the batches have, but need not ask for keys.
  Surface weld(const OcclusionMap& map, const SurfaceOptions& options,
               const SharedTest& mayBeShared) const;

  /// The triangles of all batches, hidden ones included.
  std::int64_t triangleCount() const { return triangleCount_; }

private:
  /// Tuples of one size.
  struct Rows
  {
    std::size_t bytesEach = 0;
    std::unique_ptr<std::byte[]> bytes;
  };

  /// What is kept of one batch. It is on the heap, because a process has a
  /// limited number of mappings.
  struct Run
  {
    std::vector<std::int32_t> ids;
    std::vector<ScreenPoint> points;
    std::vector<Rows> pointArrays; ///< The keys come last.
    std::vector<Rows> cellArrays;
  };

  std::vector<Run> runs_;
  std::int64_t triangleCount_ = 0;
};

} // namespace isoindex
