// Pass 3 of Flying Edges, the allocation: extends a surface's arrays by exact counts while other
// threads fill the parts that were handed out before.
#pragma once

#include "Kernels/Surface.h"

#include <mutex>
#include <shared_mutex>

namespace isoindex
{

class SurfaceAllocator
{
public:
  SurfaceAllocator(const SurfaceOptions& options, bool expectLarge);

  /// Makes room for these totals. One thread at a time, and not from inside `fill`.
  void growTo(std::int64_t points, const PrimitiveCounts& primitives);

  /// Calls `function` with the surface, whose arrays keep their address and type meanwhile.
  template <typename Function>
  void fill(Function&& function)
  {
    const std::shared_lock lock(mutex_);
    function(surface_);
  }

  /// The surface, with its arrays cut to size.
  Surface finish();

private:
  template <typename Function>
  void forEachArray(Function&& function);
  void reserve(SurfaceArray& array, std::size_t bytes);
  void widenIds();

  Surface surface_;
  std::int64_t points_ = 0;
  PrimitiveCounts primitives_{};
  std::int64_t largestNarrowId_;
  bool expectLarge_;
  std::shared_mutex mutex_;
};

} // namespace isoindex
