#include "Index/Query/View/ViewWalk.h"

#include "Index/Query/Fetch/PartFetch.h"
#include "Index/Query/Kernel/ContourPart.h"
#include "Index/Query/Selection/Region.h"
#include "Index/Query/View/ActiveTree.h"
#include "Index/Query/View/Occluders.h"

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
  if (!view)
    return;

  std::vector<std::size_t> roots;
  for (const WalkedPart& part : parts_)
  {
    roots.insert(roots.end(), part.roots.begin(), part.roots.end());
    if (part.found && !part.roots.empty() && occlusion == Occlusion::Implicit)
      addImplicitOccluders(*part.found);
  }
  order_.emplace(nodes_, roots, map_);
}

void ViewWalk::addPart(const Part& part, std::optional<PartSearch> found)
{
  OpenIndex& index = *request_.index;

  if (const Grid& grid = index.store.manifest().grids[part.grid]; grid.isTiled)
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

void ViewWalk::addImplicitOccluders(const PartSearch& found)
{
  OpenIndex& index = *request_.index;
  for (const double isovalue : request_.isovalues())
  {
    const Occluders occluders = findOccluders(*index.search, index.store, found.channel, isovalue,
                                              request_.query.filter.region, map_.view());
    map_.addSeparated(occluders.below, occluders.above);
  }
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
      order_->next(std::max<std::size_t>(request_.batchSize / weight_, 1));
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
      ids.push_back(active[*item - part.firstItem]);
    addBatch(part, found, ids);
  }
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

/// In a mesh, a point's normal is the mean of all triangles around it.
bool ViewWalk::sumsNormals(const WalkedPart& part) const
{
  return request_.query.contour.normals && part.found &&
         request_.index->store.grid(part.found->channel).isMesh();
}

Selection ViewWalk::selection(Ranks& ranks) const
{
  std::vector<std::uint8_t> shown(taken_.size());
  tbb::parallel_for(std::size_t{0}, taken_.size(),
                    [&](std::size_t i) { shown[i] = map_.shows(bounds_[taken_[i]]) ? 1 : 0; });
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

QueryResult ViewWalk::contour(const Selection& selection, const Progress& progress)
{
  Store& store = request_.index->store;
  const Manifest& manifest = store.manifest();
  QueryResult result{manifest.layouts[manifest.steps[request_.step].layout], {}};
  for (WalkedPart& part : parts_)
  {
    PartResult made;
    const auto contourShown = [&](KernelInput& input)
    {
      Surface surface = contourPart(input, request_.query, request_.resources,
                                    stepProgress(progress, result.parts.size(), parts_.size()));
      // A hidden triangle may contribute to the normal of another piece's point, and then stays.
      part.report.culled =
          !(surface.normalsAreSums && input.sharing != PointKeys::None) && map_.trim(surface);
      made = resultOf(std::move(surface), input);
    };
    if (part.found)
    {
      std::vector<MetaCellId> ids;
      for (std::size_t item = part.firstItem; const MetaCellId id : part.found->active.metaCells)
        if (selection[item++])
          ids.push_back(id);
      PartFetch fetch(store, *part.found, ids, request_.query);
      fetch.run(contourShown);
      part.report.addKernelRun(made.report);
      fetch.addReadsTo(part.report);
      part.report.metaCellsShown = ids.size();
    }
    made.report = part.report;
    result.parts.push_back(std::move(made));
  }
  return result;
}

} // namespace isoindex
