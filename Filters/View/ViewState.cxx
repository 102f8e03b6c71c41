#include "Filters/View/ViewState.h"

#include "Filters/View/RangeMarkers.h"
#include "Index/System/ErrorMessage.h"

#include <tbb/task_arena.h>

#include <utility>

namespace isoindex
{

void ViewState::dropIfOutdated()
{
  if (std::exchange(isOutdated_, false))
    culling_.reset();
}

/// Returns whether the camera or the kind of occlusion has changed.
bool ViewState::updateCamera(const ViewProperties& properties)
{
  std::optional<Camera> camera;
  if (properties.camera.isSet())
    camera = cameraOf(properties.camera);
  else if (usage_ != ViewUsage::NotShown)
    camera = clientCamera_;
  return culling_.setCamera(camera, usage_ == ViewUsage::Translucent ? Occlusion::None
                                                                     : properties.occlusion);
}

bool ViewState::lacksCamera(const ViewProperties& properties) const
{
  return properties.isViewDependent && !properties.camera.isSet() && usage_ == ViewUsage::Unknown;
}

std::optional<QueryResult> ViewState::query(Ranks& ranks, const ViewProperties& properties,
                                            const ViewRequest& request, const Progress& progress)
{
  dropIfOutdated();
  const bool followsClient = !properties.camera.isSet();
  if (!properties.isViewDependent || lacksCamera(properties) ||
      (followsClient && usage_ == ViewUsage::Whole))
  {
    culling_.reset();
    return std::nullopt;
  }
  updateCamera(properties);
  const bool isProgressive = !std::exchange(hasFailed_, false) && followsClient && isProgressive_;
  QueryResult result = culling_.run(ranks, request, isProgressive, progress);
  if (followsClient && ranks.isFirst())
    addRangeMarkers(request, result);
  return result;
}

bool ViewState::setUsage(const ViewProperties& properties, ViewUsage usage, bool isProgressive)
{
  dropIfOutdated();
  const ViewUsage before = std::exchange(usage_, usage);
  isProgressive_ = isProgressive;
  const auto hasCamera = [](ViewUsage one)
  { return one == ViewUsage::Translucent || one == ViewUsage::Opaque; };
  if (properties.camera.isSet() || !hasCamera(before) || !hasCamera(usage))
    return before != usage;

  // A progressive surface that shows something stays on the screen until `advance` has more.
  const bool moved = updateCamera(properties);
  return isProgressive ? moved && !culling_.showsAnything() : moved || !culling_.isFinished();
}

bool ViewState::advance(int threads)
{
  dropIfOutdated();
  bool hasMore = true;
  const auto step = [&] { hasMore = culling_.advance(); };
  if (errorMessageOf("", [&] { tbb::task_arena(threads).execute(step); }))
  {
    culling_.reset();
    hasFailed_ = true;
  }
  return hasMore;
}

} // namespace isoindex
