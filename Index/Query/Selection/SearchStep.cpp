#include "Index/Query/Selection/SearchStep.h"

#include "Index/Query/Selection/PieceAssignment.h"
#include "Index/Query/Selection/Region.h"
#include "Index/Query/Selection/Slice.h"
#include "Index/Search/ExactFilter.h"

#include <chrono>
#include <set>

#include <numeric>

namespace isoindex
{
namespace
{

using Clock = std::chrono::steady_clock;

/// The bricks that a stride leaves of AMR data.
std::vector<MetaCellId> bricksAtStride(const AmrHierarchy& hierarchy, std::int64_t stride)
{
  std::vector<MetaCellId> ids;
  const int finest = hierarchy.levels().finestAt(stride);
  for (MetaCellId id = 0; id < hierarchy.bricks().size(); ++id)
    if (hierarchy.levelOf(id) <= finest && hierarchy.bricks()[id].isSpare == 0)
      ids.push_back(id);
  return ids;
}

void search(OpenIndex& index, const Query& query, const Grid& grid, const Channel& channel,
            PartSearch& result)
{
  const auto find = [&](const IntervalQuery& wanted)
  {
    if (channel.isFinite && !wanted.accepts(channel.range))
      return SearchResult();
    // The structure knows only the leaves of the whole hierarchy, and the table all values.
    if (grid.isAmr() && grid.amr.levels.finestAt(query.stride) < grid.amr.levels.finest())
    {
      SearchResult found{bricksAtStride(*index.store.hierarchy(grid), query.stride)};
      result.found += found.metaCells.size();
      keepMatching(wanted, index.store, result.channel, found);
      return found;
    }
    SearchResult found = index.search->find(result.channel, wanted);
    result.found += found.metaCells.size();
    if (!index.search->isExact())
      keepMatching(wanted, index.store, result.channel, found);
    return found;
  };
  SearchResult& active = result.active;
  if (!query.isovalues)
    active = find(IntervalQuery::meeting(query.filter.range));
  for (const double isovalue : query.isovalues.value_or(std::vector<double>()))
  {
    SearchResult found = find(IntervalQuery::crossing(isovalue));
    std::vector<MetaCellId> merged;
    merged.reserve(active.metaCells.size() + found.metaCells.size());
    std::ranges::set_union(active.metaCells, found.metaCells, std::back_inserter(merged));
    active = {std::move(merged), active.bytesRead + found.bytesRead};
    result.byIsovalue.push_back(std::move(found.metaCells));
  }
}

std::optional<PartSearch> searchPart(OpenIndex& index, std::size_t step, std::size_t part,
                                     const Query& query)
{
  const auto content = index.store.step(step);
  const Part& stored = content->parts[part];
  const Grid& grid = index.store.manifest().grids[stored.grid];
  const std::optional<ChosenScalar> chosen =
      query.hasField() ? chooseScalar(query, index.store.manifest().fieldsOf(stored), grid.isAmr())
                       : ChosenScalar();
  if (!chosen || (!query.parts.empty() && !query.parts[part]))
    return std::nullopt;
  const Clock::time_point start = Clock::now();
  PartSearch result{{step, part, chosen->field, chosen->component, chosen->averaged}, *chosen, {}};
  result.stride = query.stride;
  result.isReadAsBox = !grid.isMesh() && (query.takesData || (query.stride > 1 && !grid.isAmr()));
  if (query.hasField())
  {
    search(index, query, grid, content->channel(result.channel), result);
  }
  else if (grid.isAmr())
  {
    result.active.metaCells = bricksAtStride(*index.store.hierarchy(grid), query.stride);
    result.found = result.active.metaCells.size();
    keepSliced(index.store, stored, query, result);
  }
  else if (!result.isReadAsBox)
  {
    result.active.metaCells.resize(result.found = grid.metaCellCount());
    std::iota(result.active.metaCells.begin(), result.active.metaCells.end(), 0);
    keepSliced(index.store, stored, query, result);
  }
  if (query.filter.region && !result.isReadAsBox)
    keepWithin(*query.filter.region, index.store, step, stored, result.active);
  result.seconds = std::chrono::duration<double>(Clock::now() - start).count();
  return result;
}

} // namespace

std::vector<std::optional<PartSearch>> searchStep(OpenIndex& index, std::size_t step,
                                                  const Query& query)
{
  const Manifest& manifest = index.store.manifest();
  std::vector<std::optional<PartSearch>> parts;
  for (const Layout::Group& group : manifest.layouts[manifest.steps[step].layout].groups())
    if (std::optional<PartSearch>& found =
            parts.emplace_back(searchPart(index, step, parts.size(), query)))
      found->group = group;
  keepPiece(index.store, query, parts);
  return parts;
}

void checkQuery(const Store& store, std::size_t step, const Query& query)
{
  // The index's ranges, averages and magnitudes were computed when it was built.
  for (const double value : query.fillValues)
    if (!std::isnan(value) && std::ranges::count(store.manifest().settings.fillValues, value) == 0)
      throw Error(
          store.directory().string() +
          " was built without this FillValue. Rebuild it with FillValue, or `--fill-value`.");
  const auto content = store.step(step);
  std::set<std::string> offered;
  for (const Part& part : content->parts)
  {
    const std::vector<Field> fields = store.manifest().fieldsOf(part);
    if (!query.hasField() || chooseScalar(query, fields))
      return;
    for (const Field& field : fields)
      offered.insert(field.name);
  }
  if (!content->parts.empty())
    throw Error(store.directory().string() + " has no field \"" + query.field + "\" at step " +
                std::to_string(step) + ". It has " + quoted(offered) + ".");
}

QueryReport reportOfSearch(const OpenIndex& index, const Part& part,
                           const std::optional<PartSearch>& found)
{
  QueryReport report{index.search->name(), index.store.manifest().grids[part.grid].metaCellCount()};
  if (!found)
    return report;
  if (const Grid& grid = index.store.manifest().grids[part.grid]; grid.isAmr())
    report.stride = grid.amr.levels.strideOf(grid.amr.levels.finestAt(found->stride));
  report.metaCellsActive = report.metaCellsShown = found->active.metaCells.size();
  report.bytesRead = report.searchBytes = found->active.bytesRead;
  report.metaCellsFound = found->found;
  report.searchSeconds = found->seconds;
  return report;
}

} // namespace isoindex
