#include "Index/Query/View/ViewWalk.h"

#include "Index/Query/Fetch/PartFetch.h"
#include "Index/Query/Kernel/ContourPart.h"
#include "Index/Query/Kernel/MemoryRefusal.h"
#include "Index/Query/Selection/Region.h"
#include "Index/Query/View/ActiveTree.h"
#include "Index/Query/View/Occluders.h"

#include "Kernels/Grid/EmitPoints.h"

#include <tbb/parallel_for.h>

#include <map>

namespace isoindex
{

ViewWalk::ViewWalk(ViewRequest request, const std::optional<View>& view, Occlusion occlusion)
    : request_(std::move(request)), occlusion_(occlusion), map_(view.value_or(View()))
{
  Store& store = request_.index->store;
  checkQuery(store, request_.step, request_.query);
  request_.index->startQuery();
  const auto content = store.step(request_.step);
  for (std::optional<PartSearch>& found :
       searchStep(*request_.index, request_.step, request_.query))
    addPart(content->parts[parts_.size()], std::move(found));
  crossed_.resize(bounds_.size());
  isKept_.resize(bounds_.size());
  if (!view)
    return;

  std::vector<std::size_t> roots;
  for (WalkedPart& part : parts_)
  {
    if (part.found && keepsBatches(*part.found))
      part.visible.emplace();
    roots.insert(roots.end(), part.roots.begin(), part.roots.end());
    if (part.found && !part.roots.empty() && occlusion == Occlusion::Implicit)
      addImplicitOccluders(part, *part.found);
  }
  order_.emplace(nodes_, roots, map_);
}

void ViewWalk::addPart(const Part& part, std::optional<PartSearch> found)
{
  OpenIndex& index = *request_.index;

  if (const Grid& grid = index.store.manifest().grids[part.grid]; grid.isTiled || grid.isAmr())
    weight_ = std::max<std::size_t>(weight_, grid.metaCellSize * grid.metaCellSize / 256);
  const std::size_t first = bounds_.size();
  std::vector<std::size_t> roots;
  if (found)
  {
    const auto bounds = boundsOfMetaCells(index.store, request_.step, part, found->active);
    bounds_.insert(bounds_.end(), bounds.begin(), bounds.end());
    roots = addActiveTrees(index, *found, request_.isovalues(), bounds, first, nodes_);
  }
  QueryReport report = reportOfSearch(index, part, found);
  parts_.push_back({std::move(found), std::move(report), first, std::move(roots)});
}

/// Batches are welded by the ids of their points' edges, in another order than the whole surface
/// has. Where samples equal the isovalue, triangles coincide, and that order decides which one is
/// drawn.
bool ViewWalk::keepsBatches(const PartSearch& found) const
{
  const Grid& grid = request_.index->store.grid(found.channel);
  const bool hasTies = found.chosen.scalar.type < ScalarType::Float32 &&
                       std::ranges::any_of(request_.isovalues(), [](double isovalue)
                                           { return isovalue == std::floor(isovalue); });
  return occlusion_ != Occlusion::None && !hasTies && grid.isStructured() &&
         grid.image.isVolume() && !found.group.hasSeveral &&
         !request_.query.contour.dropsDegenerate;
}

void ViewWalk::addImplicitOccluders(WalkedPart& part, const PartSearch& found)
{
  OpenIndex& index = *request_.index;
  const std::optional<Bounds>& region = request_.query.filter.region;
  std::vector<Occluders> occluders;
  for (const double isovalue : request_.isovalues())
    occluders.push_back(
        findOccluders(*index.search, index.store, found.channel, isovalue, region, map_.view()));
  FineSkeleton skeleton =
      readFineSkeleton(index.store, found, request_.isovalues(), region, map_.view(), occluders);
  std::ranges::move(skeleton.crossed,
                    crossed_.begin() + static_cast<std::ptrdiff_t>(part.firstItem));
  part.report.searchBytes += skeleton.bytesRead;
  part.report.bytesRead += skeleton.bytesRead;
  for (const auto& [below, above] : occluders)
    map_.addSeparated(below, above);
}

/// For a meta-cell whose bounds show.
bool ViewWalk::mayShow(std::size_t item) const
{
  return crossed_[item].empty() ||
         std::ranges::any_of(crossed_[item], [&](const Bounds& box) { return map_.shows(box); });
}

const ViewWalk::WalkedPart& ViewWalk::partOf(std::size_t item) const
{
  return *std::prev(std::ranges::upper_bound(parts_, item, {}, &WalkedPart::firstItem));
}

void ViewWalk::advance(bool reads)
{
  if (!order_)
    return;
  std::vector<std::size_t> items =
      order_->next(std::max<std::size_t>(request_.batchSize / weight_, 1),
                   [&](std::size_t item) { return mayShow(item); });
  taken_.insert(taken_.end(), items.begin(), items.end());
  if (occlusion_ == Occlusion::None && !reads)
    return;
  std::ranges::sort(items);
  for (auto item = items.begin(); item != items.end();)
  {
    WalkedPart& part = parts_[&partOf(*item) - parts_.data()];
    const PartSearch& found = part.found.value(); // NOLINT(bugprone-unchecked-optional-access)
    const std::vector<MetaCellId>& active = found.active.metaCells;
    std::vector<MetaCellId> ids;
    for (; item != items.end() && *item < part.firstItem + active.size(); ++item)
      if (!isKept_[*item])
      {
        ids.push_back(active[*item - part.firstItem]);
        isKept_[*item] = part.visible.has_value();
      }
    if (part.visible)
      keepBatch(part, found, *part.visible, ids);
    else
      addBatch(part, found, ids);
  }
}

void ViewWalk::keepBatch(WalkedPart& part, const PartSearch& found, VisibleTriangles& visible,
                         std::span<const MetaCellId> ids)
{
  if (ids.empty())
    return;
  Query withKeys = request_.query;
  withKeys.contour.globalIds = withKeys.contour.narrowIds = true;
  PartFetch fetch(request_.index->store, found, ids, request_.query);
  fetch.run(
      [&](KernelInput& input)
      {
        input.sharing = PointKeys::ByIds;
        Surface batch = contourPart(input, withKeys, request_.resources, {});
        part.report.addKernelRun(reportOfKernel(batch));
        visible.add(std::move(batch), map_);
      });
  fetch.addReadsTo(part.report);
}

void ViewWalk::addBatch(WalkedPart& part, const PartSearch& found, std::span<const MetaCellId> ids)
{
  Store& store = request_.index->store;
  PartFetch fetch(store, found, ids, request_.query);
  fetch.carryNothing();
  // The occlusion map needs only the triangles.
  Query bare = request_.query;
  bare.contour = {.precision = bare.contour.precision, .narrowIds = bare.contour.narrowIds};
  bare.piece.ghostLevels = 0;
  KernelResources onCpu = request_.resources;
  onCpu.backend = nullptr;
  if (occlusion_ == Occlusion::None)
    fetch.fillCache([&] { return !store.cache().isFull(); });
  else
    fetch.run([&](KernelInput& input) { map_.addTriangles(contourPart(input, bare, onCpu, {})); });
  fetch.addReadsTo(part.report);
}

/// In a mesh and in AMR data, several meta-cells may add to a point's normal.
bool ViewWalk::sumsNormals(const WalkedPart& part) const
{
  return request_.query.contour.normals && part.found &&
         !request_.index->store.grid(part.found->channel).isStructured();
}

Selection ViewWalk::selection(Ranks& ranks) const
{
  std::vector<std::uint8_t> shown(taken_.size());
  tbb::parallel_for(std::size_t{0}, taken_.size(),
                    [&](std::size_t i)
                    { shown[i] = map_.shows(bounds_[taken_[i]]) && mayShow(taken_[i]) ? 1 : 0; });
  Selection selection(activeCount());
  struct Shown
  {
    std::uint64_t group = 0;
    Bounds bounds;
  };
  std::vector<Shown> inMeshes;
  for (std::size_t i = 0; i < taken_.size(); ++i)
  {
    selection[taken_[i]] = shown[i] != 0;
    if (const WalkedPart& part = partOf(taken_[i]);
        shown[i] != 0 && part.found && sumsNormals(part))
      inMeshes.push_back({part.found->group.number, bounds_[taken_[i]]});
  }

  std::map<std::uint64_t, std::vector<std::size_t>> rootsByGroup;
  for (const WalkedPart& part : parts_)
    if (part.found && sumsNormals(part))
      std::ranges::copy(part.roots, std::back_inserter(rootsByGroup[part.found->group.number]));
  std::vector<std::size_t> neighbours;
  for (const std::vector<Shown>& ofRank : ranks.allOf(inMeshes))
    for (const Shown& one : ofRank)
      for (const std::size_t root : rootsByGroup[one.group])
        findMeeting(nodes_, root, one.bounds, neighbours);
  for (const std::size_t item : neighbours)
    selection[item] = true;
  return selection;
}

PartResult ViewWalk::weld(WalkedPart& part, const PartSearch& found,
                          const VisibleTriangles& visible)
{
  Store& store = request_.index->store;
  const Grid& grid = store.grid(found.channel);
  KernelInput input{.shape = &grid, .scalar = found.chosen.scalar};
  planChannels(store, found, request_.query, input);
  setSharing(found, request_.query, input);
  try
  {
    Surface surface =
        visible.weld(map_, surfaceOptionsFor(input, request_.query, request_.resources.ranksOnNode),
                     [&](const PairKey& key)
                     { return isOnBrickFace(key, grid.image.first, grid.metaCellSize); });
    part.report.culled = surface.triangles().count < visible.triangleCount();
    return resultOf(std::move(surface), input);
  }
  catch (const TooLarge& size)
  {
    throw tooLargeError(size, "triangles", "Choose fewer isovalues, or turn on UseRegion.");
  }
}

PartResult ViewWalk::contourAgain(WalkedPart& part, const PartSearch& found,
                                  std::span<const MetaCellId> ids, const Progress& progress)
{
  PartResult made;
  PartFetch fetch(request_.index->store, found, ids, request_.query);
  fetch.run(
      [&](KernelInput& input)
      {
        Surface surface = contourPart(input, request_.query, request_.resources, progress);
        // A hidden triangle may contribute to the normal of another piece's point, and then stays.
        part.report.culled =
            !(surface.normalsAreSums && input.sharing != PointKeys::None) && map_.trim(surface);
        made = resultOf(std::move(surface), input);
      });
  part.report.addKernelRun(made.report);
  fetch.addReadsTo(part.report);
  return made;
}

QueryResult ViewWalk::contour(const Selection& selection, const Progress& progress)
{
  Store& store = request_.index->store;
  const Manifest& manifest = store.manifest();
  QueryResult result{manifest.layouts[manifest.steps[request_.step].layout], {}};
  for (WalkedPart& part : parts_)
  {
    PartResult made;
    if (part.found)
    {
      // While the camera moves, the selection also has meta-cells that the traversal has yet to
      // reach.
      std::vector<MetaCellId> ids;
      part.report.metaCellsShown = 0;
      for (std::size_t item = part.firstItem; const MetaCellId id : part.found->active.metaCells)
      {
        if (selection[item] && !isKept_[item])
        {
          ids.push_back(id);
          isKept_[item] = part.visible.has_value();
        }
        part.report.metaCellsShown += selection[item++] ? 1 : 0;
      }
      if (part.visible)
        keepBatch(part, *part.found, *part.visible, ids);
      made = part.visible
                 ? weld(part, *part.found, *part.visible)
                 : contourAgain(part, *part.found, ids,
                                stepProgress(progress, result.parts.size(), parts_.size()));
    }
    made.report = part.report;
    made.isLeftOut = !request_.query.parts.empty() && !request_.query.parts[result.parts.size()];
    result.parts.push_back(std::move(made));
  }
  return result;
}

} // namespace isoindex
