// The server's side of a view-dependent contour: what the client has said of its view, and the
// culling that goes on between executions. Plugin/FollowedSurface is the client's side.
#pragma once

#include "Filters/View/ViewUsage.h"
#include "Filters/View/VtkCamera.h"
#include "Index/Query/View/Culling.h"

namespace isoindex
{

/// The filter's properties. A camera that is set there takes the place of the client's.
struct ViewProperties
{
  bool isViewDependent = false;
  Occlusion occlusion = Occlusion::Implicit;
  CameraProperties camera;
};

class ViewState
{
public:
  /// Drops the culling so far, but only at the next call: an observer of the progress may modify
  /// the filter while that runs.
  void invalidate() { isOutdated_ = true; }

  void setClientCamera(const Camera& camera) { clientCamera_ = camera; }

  /// Whether the surface is to be culled, but there is neither a camera nor a client to send one.
  bool lacksCamera(const ViewProperties& properties) const;

  /// Collective. The part of the surface that the view shows, or none if all of it is needed.
  /// Throws Error.
  std::optional<QueryResult> query(Ranks& ranks, const ViewProperties& properties,
                                   const ViewRequest& request, const Progress& progress);

  // These two return whether the filter must execute again.
  bool setUsage(const ViewProperties& properties, ViewUsage usage, bool isProgressive);
  bool advance(int threads);

  bool isFinished() const { return culling_.isFinished(); }

private:
  void dropIfOutdated();
  bool updateCamera(const ViewProperties& properties);

  ViewUsage usage_ = ViewUsage::Unknown;
  Camera clientCamera_;
  bool isProgressive_ = false;
  bool isOutdated_ = false;
  bool hasFailed_ = false; ///< In `advance`. The next query runs to the end, and so reports it.
  Culling culling_;
};

} // namespace isoindex
