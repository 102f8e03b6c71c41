// The allocation in pass 3 of Flying Edges. It extends a surface's arrays by exact counts, while
// other threads fill the ranges that were allocated earlier.
#pragma once

#include "Kernels/Core/Surface.h"

#include <mutex>
#include <shared_mutex>

namespace isoindex
{

class SurfaceAllocator
{
public:
  SurfaceAllocator(const SurfaceOptions& options, std::size_t batches);

  /// True once the surface is found to be too large. From then on it is only counted, not stored.
  bool onlyCounts() const { return onlyCounts_; }

  /// Makes room for these totals. Only one thread may call it at a time, and not from inside
  /// `fill`.
  void growTo(std::int64_t points, const PrimitiveCounts& primitives, std::size_t batchesDone);

  /// Calls `function` with the surface. Its arrays keep their address and type during the call.
  template <typename Function>
  void fill(Function&& function)
  {
    const std::shared_lock lock(mutex_);
    if (!onlyCounts_)
      function(surface_);
  }

  /// Returns the surface with its arrays trimmed. Throws TooLarge.
  Surface finish();

private:
  template <typename Function>
  void forEachArray(Function&& function);
  void reserve(SurfaceArray& array, std::size_t bytes);
  void widenIds();
  std::size_t bytesNeeded();

  Surface surface_;
  std::int64_t points_ = 0;
  PrimitiveCounts primitives_{};
  std::int64_t largestNarrowId_;
  std::size_t batches_;

  MemoryGuard memory_;
  bool onlyCounts_ = false;
  std::shared_mutex mutex_;
};

} // namespace isoindex
