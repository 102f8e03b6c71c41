// View selection over several executions. It keeps the traversal's state, and decides when a
// progressive surface has grown enough to be shown again.
#pragma once

#include "Index/Query/View/ViewWalk.h"
#include "Kernels/Visibility/Camera.h"

#include <chrono>

namespace isoindex
{

/// Everything here but `setCamera` throws Error, and uses the current TBB arena.
class Culling
{
public:
  /// Returns whether anything changed, and if so restarts the traversal. The meta-cells that were
  /// shown stay until the new traversal is done. With no camera, nothing is shown.
  bool setCamera(const std::optional<Camera>& camera, Occlusion occlusion);

  /// Call it when the query changes.
  void reset();

  /// Whether the last result was complete, and for the current camera.
  bool isFinished() const { return !request_ || finished_; }
  bool showsAnything() const { return std::ranges::find(shown_, true) != shown_.end(); }

  /// Collective. A progressive result has what was found so far, and at least the nearest part.
  QueryResult run(Ranks& ranks, const ViewRequest& request, bool progressive,
                  const Progress& progress);

  /// Continues the traversal for about 30 ms. Returns true if `run` should now be called.
  bool advance();

private:
  using Clock = std::chrono::steady_clock;

  ViewWalk& walkFor(const ViewRequest& request);

  std::optional<Camera> camera_;
  Occlusion occlusion_ = Occlusion::Implicit;
  std::optional<ViewRequest> request_;
  std::unique_ptr<ViewWalk> walk_;
  Selection shown_;
  bool finished_ = false;
  Clock::duration unshownWork_{};
  std::optional<Clock::time_point>
      showingSince_; ///< Set from a result until the client asks for more.
  Clock::duration showingPerMetaCell_{};
};

/// The part's bounds, clipped to the query's region.
Bounds boundsOf(const Part& part, const Query& query);

} // namespace isoindex
