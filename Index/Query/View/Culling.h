// Keeps a view-dependent surface from one execution to the next, and decides when a progressive one
// has enough that is new to be shown.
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
  /// With no camera, nothing is shown. It tells whether anything has changed, and then drops the
  /// walk. What was shown stays until the new walk is done.
  bool setCamera(const std::optional<Camera>& camera, Occlusion occlusion);

  /// For a change of the query.
  void reset();

  /// Whether the last result was that of the present camera, and complete.
  bool isFinished() const { return !request_ || finished_; }
  bool showsAnything() const { return std::ranges::find(shown_, true) != shown_.end(); }

  /// Collective. A progressive result has what was found so far, and at least the nearest part.
  QueryResult run(Ranks& ranks, const ViewRequest& request, bool progressive,
                  const Progress& progress);

  /// Walks on for a few hundredths of a second. True if `run` should now be called.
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
  std::optional<Clock::time_point> showingSince_; ///< From a result until the client asks for more.
  Clock::duration showingPerMetaCell_{};
};

/// Within the query's region.
Bounds boundsOf(const Part& part, const Query& query);

} // namespace isoindex
