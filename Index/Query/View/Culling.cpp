#include "Index/Query/View/Culling.h"

#include "Index/Query/Pieces/JoinPieces.h"

#include <utility>

namespace isoindex
{
namespace
{

using namespace std::chrono_literals;

/// Sizes in meta-cells of 16 cells a side. A small surface is delivered whole, so that it does not
/// flicker while a slider moves.
constexpr std::size_t smallSurface = 1024;
constexpr std::size_t firstPart = 256;

constexpr auto slice = 30ms;

/// ParaView uploads the whole surface at each update, which can cost far more than computing it. So
/// the next part is shown only after as much work as showing it will take, and at least this much.
constexpr auto workPerPart = 250ms;

} // namespace

Bounds boundsOf(const Part& part, const Query& query)
{
  Bounds bounds = part.placement.bounds;
  bounds.cutTo(query.filter.region.value_or(bounds));
  return bounds;
}

bool Culling::setCamera(const std::optional<Camera>& camera, Occlusion occlusion)
{
  if (camera == camera_ && occlusion == occlusion_)
    return false;
  camera_ = camera;
  occlusion_ = occlusion;
  walk_.reset();
  finished_ = false;
  return true;
}

void Culling::reset()
{
  walk_.reset();
  request_.reset();
  shown_.clear();
}

ViewWalk& Culling::walkFor(const ViewRequest& request)
{
  request.index->prefetcher.stop();
  if (walk_)
    return *walk_;
  Bounds bounds;
  const auto content = request.index->store.step(request.step);
  for (const Part& part : content->parts)
    bounds.join(part.placement.bounds);
  walk_ = std::make_unique<ViewWalk>(request, camera_ ? viewOf(*camera_, bounds) : std::nullopt,
                                     occlusion_);
  unshownWork_ = {};
  return *walk_;
}

QueryResult Culling::run(Ranks& ranks, const ViewRequest& request, bool progressive,
                         const Progress& progress)
{
  if (!request_ || request_->index != request.index || request_->step != request.step ||
      request_->query.piece != request.query.piece || request_->query.parts != request.query.parts)
    reset();
  request_.reset(); // If this call fails, `advance` then does nothing.
  ViewWalk& walk = walkFor(request);
  const bool inParts = progressive && walk.activeCount() * walk.weight() > smallSurface;
  const Progress walking = subProgress(progress, 0, 0.6);
  while (!walk.isDone() && !(inParts && walk.takenCount() * walk.weight() >= firstPart))
  {
    walking(static_cast<double>(walk.takenCount()) / static_cast<double>(walk.activeCount()));
    walk.advance(false);
  }
  Selection selection = walk.selection(ranks);
  for (std::size_t item = 0; !walk.isDone() && item < shown_.size(); ++item)
    selection[item] = selection[item] || shown_[item];
  QueryResult result = walk.contour(selection, subProgress(progress, 0.6, 1));
  joinPieces(ranks, request.query, result);
  shown_ = std::move(selection);
  finished_ = walk.isDone();
  unshownWork_ = {};
  request_ = request;
  showingSince_ = Clock::now();
  return result;
}

bool Culling::advance()
{
  const Clock::time_point start = Clock::now();
  const std::size_t shown = std::ranges::count(shown_, true);
  if (const auto since = std::exchange(showingSince_, std::nullopt))
    showingPerMetaCell_ =
        (start - *since) / std::max(shown, firstPart / (walk_ ? walk_->weight() : 1));
  if (!request_ || finished_)
    return false;
  ViewWalk& walk = walkFor(*request_);
  while (!walk.isDone() && Clock::now() - start < slice)
    walk.advance(true);
  unshownWork_ += Clock::now() - start;
  return walk.isDone() || (walk.takenCount() >= 2 * shown && unshownWork_ >= workPerPart &&
                           unshownWork_ >= showingPerMetaCell_ * walk.takenCount());
}

} // namespace isoindex
