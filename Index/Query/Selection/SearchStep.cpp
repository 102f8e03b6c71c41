#include "Index/Query/Selection/SearchStep.h"

#include "Index/Query/Selection/PieceAssignment.h"
#include "Index/Query/Selection/Region.h"
#include "Index/Search/ExactFilter.h"
#include "Kernels/Grid/Numbering.h"
#include "Readers/Pipeline/Reporting.h"

#include <chrono>
#include <set>

namespace isoindex
{
namespace
{

using Clock = std::chrono::steady_clock;

void search(OpenIndex& index, const Part& part, const Query& query, PartSearch& result)
{
  const auto find = [&](const IntervalQuery& wanted)
  {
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
  if (query.filter.region)
    keepWithin(*query.filter.region, index.store, result.channel.step, part, active);
}

ChannelPlan planChannels(const Store& store, const PartSearch& found, const Query& query,
                         KernelInput& open)
{
  ChannelId id = found.channel;
  const auto content = store.step(id.step);
  const Part& part = content->parts[id.part];
  open.coordinateType = part.placement.type;
  ChannelPlan plan;
  plan.add(channelToFetch(store, id));
  id.averaged = false;
  const std::vector<Field> fields = store.manifest().fieldsOf(part);
  for (id.field = 0; id.field < fields.size(); ++id.field)
  {
    const Field& field = fields[id.field];
    if (!query.carries(field, found.chosen.origin))
      continue;
    open.carry(field);
    for (id.component = 0; id.component < field.components; ++id.component)
      (field.atCells() ? plan.cellFields : plan.pointFields)
          .push_back(plan.add(channelToFetch(store, id)));
  }
  for (ChannelToFetch& channel : std::span(plan.channels).subspan(1))
    channel.isCarried = true;
  for (const ChannelToFetch& channel : geometryChannels(store.manifest(), part))
    plan.geometry.push_back(plan.add(channel));
  return plan;
}

std::optional<PartSearch> searchPart(OpenIndex& index, std::size_t step, std::size_t part,
                                     const Query& query)
{
  const auto content = index.store.step(step);
  const std::optional<ChosenScalar> chosen =
      chooseScalar(query, index.store.manifest().fieldsOf(content->parts[part]));
  if (!chosen)
    return std::nullopt;
  const Clock::time_point start = Clock::now();
  PartSearch result{{step, part, chosen->field, chosen->component, chosen->averaged}, *chosen, {}};
  search(index, content->parts[part], query, result);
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

void requireField(const Store& store, std::size_t step, const Query& query)
{
  const auto content = store.step(step);
  std::set<std::string> offered;
  for (const Part& part : content->parts)
  {
    const std::vector<Field> fields = store.manifest().fieldsOf(part);
    if (chooseScalar(query, fields))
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
  report.metaCellsActive = report.metaCellsShown = found->active.metaCells.size();
  report.bytesRead = report.searchBytes = found->active.bytesRead;
  report.metaCellsFound = found->found;
  report.searchSeconds = found->seconds;
  return report;
}

PartFetch::PartFetch(Store& store, const PartSearch& found, std::span<const MetaCellId> ids,
                     const Query& query)
    : store_(store), found_(found),
      grid_(store.grid(found.channel)), open_{&grid_, {}, found.chosen.scalar, {}, {}, {}, {}},
      plan_(planChannels(store, found, query, open_)),
      fetch_(store, found.channel.step, grid_, plan_.channels, ids,
             {query.isovalues, query.filter.range})
{
  open_.group = found.group.number;
  open_.sharing = found.group.hasSeveral  ? PointKeys::ByPosition
                  : query.piece.count > 1 ? PointKeys::ByIds
                                          : PointKeys::None;
}

void PartFetch::carryNothing()
{
  open_.pointFields = open_.cellFields = {};
  plan_.pointFields = plan_.cellFields = {};
}

PartResult PartFetch::run(const PartJob& job, const Progress& progress)
{
  if (grid_.isMesh())
    open_.patches = std::make_unique<ActivePatches>(fetch_, plan_);
  else
    open_.bricks = std::make_unique<ActiveBricks>(fetch_, plan_, grid_, found_.byIsovalue);
  const auto runJob = [&]
  {
    try
    {
      return job(open_, progress);
    }
    catch (const SeamMismatch& mismatch)
    {
      throw CorruptData(mismatch.what());
    }
    catch (const BadMesh& cause)
    {
      throw Error(store_.directory().string() + ": in its mesh, " + cause.what() + ".");
    }
  };
  return store_.reading(found_.chosen.scalar.name, found_.channel.step, runJob);
}

void PartFetch::read(const std::function<bool()>& goesOn)
{
  FetchBatches batches(fetch_);
  for (std::size_t batch = 0; batch < batches.count() && goesOn(); ++batch)
    batches.cache(batch);
}

void PartFetch::addReadsTo(QueryReport& report) const
{
  report.metaCellsRead += fetch_.metaCellsRead();
  report.bytesRead += fetch_.bytesRead();
}

} // namespace isoindex
