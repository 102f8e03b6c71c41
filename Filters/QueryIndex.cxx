#include "Filters/QueryIndex.h"

#include "Filters/ActiveMetaCells.h"
#include "Kernels/Grid/Numbering.h"
#include "Readers/OpenIndex.h"
#include "Readers/Reporting.h"
#include "Readers/Search/Region.h"

#include <chrono>
#include <set>

namespace isoindex
{
namespace
{

using Clock = std::chrono::steady_clock;

struct Active
{
  SearchResult all;
  std::vector<std::vector<MetaCellId>> byIsovalue;
  std::uint64_t found = 0; ///< What the structure gave, summed over the isovalues.
  double seconds = 0;
};

Active search(OpenIndex& index, const ChannelId& channel, const Part& part, const Query& query)
{
  Active active;
  const Clock::time_point start = Clock::now();
  const auto find = [&](const Wanted& wanted)
  {
    SearchResult found = index.search->find(channel, wanted);
    active.found += found.metaCells.size();
    if (!index.search->isExact())
      keepWanted(wanted, index.store, channel, found);
    return found;
  };
  if (!query.isovalues)
    active.all = find(Wanted::meeting(query.filter.range));
  for (const double isovalue : query.isovalues.value_or(std::vector<double>()))
  {
    SearchResult found = find(Wanted::crossing(isovalue));
    std::vector<MetaCellId> merged;
    merged.reserve(active.all.metaCells.size() + found.metaCells.size());
    std::ranges::set_union(active.all.metaCells, found.metaCells, std::back_inserter(merged));
    active.all = {std::move(merged), active.all.bytesRead + found.bytesRead};
    active.byIsovalue.push_back(std::move(found.metaCells));
  }
  if (query.filter.region)
    keepWithin(*query.filter.region, index.store, channel.step, part, active.all);
  active.seconds = std::chrono::duration<double>(Clock::now() - start).count();
  return active;
}

ChannelPlan planChannels(const Store& store, ChannelId id, const Part& part, const Query& query,
                         const ChosenScalar& chosen, OpenPart& open)
{
  ChannelPlan plan;
  plan.add(channelToFetch(store, id));
  id.averaged = false;
  for (id.field = 0; id.field < part.fields.size(); ++id.field)
  {
    const Field& field = store.field(id);
    if (!query.carries(field, chosen.origin))
      continue;
    open.carry(field);
    for (id.component = 0; id.component < field.components; ++id.component)
      (field.atCells() ? plan.cellFields : plan.pointFields)
          .push_back(plan.add(channelToFetch(store, id)));
  }
  for (const ChannelToFetch& channel : geometryChannels(store.manifest(), part))
    plan.geometry.push_back(plan.add(channel));
  return plan;
}

/// What a query needs of one part, with its tables looked up and no block read.
struct PartQuery
{
  PartQuery(OpenIndex& index, const ChannelId& id, const Part& part, const ChosenScalar& chosen,
            const Query& query)
      : grid(index.store.grid(id)), active(search(index, id, part, query)),
        open{&grid, part.placement.type, chosen.scalar, {}, {}, {}, {}},
        plan(planChannels(index.store, id, part, query, chosen, open)),
        fetch(index.store, id.step, grid, plan.channels, active.all.metaCells)
  {
  }

  const Grid& grid;
  Active active;
  OpenPart open;
  ChannelPlan plan;
  Fetch fetch;
};

/// Null if the part lacks the field.
std::unique_ptr<PartQuery> prepare(OpenIndex& index, std::size_t step, std::size_t number,
                                   const Part& part, const Query& query)
{
  std::vector<Field> fields;
  fields.reserve(part.fields.size());
  for (const PartField& stored : part.fields)
    fields.push_back(index.store.manifest().fields[stored.field]);
  const std::optional<ChosenScalar> chosen = chooseScalar(query, fields);
  if (!chosen)
    return nullptr;
  const ChannelId id{step, number, chosen->field, chosen->component, chosen->averaged};
  return std::make_unique<PartQuery>(index, id, part, *chosen, query);
}

PartResult runPart(const Store& store, std::size_t step, PartQuery& prepared, const Query& query,
                   const PartJob& job, const Progress& progress)
{
  OpenPart& open = prepared.open;
  Fetch& fetch = prepared.fetch;
  const Active& active = prepared.active;
  if (prepared.grid.isMesh())
    open.patches = std::make_unique<ActivePatches>(fetch, prepared.plan);
  else
    open.bricks =
        std::make_unique<ActiveBricks>(fetch, prepared.plan, prepared.grid, active.byIsovalue);

  PartResult result = store.reading(query.field, step,
                                    [&]
                                    {
                                      try
                                      {
                                        return job(open, progress);
                                      }
                                      catch (const SeamMismatch& mismatch)
                                      {
                                        throw Damage(mismatch.what());
                                      }
                                      catch (const BadMesh& cause)
                                      {
                                        throw Error(store.directory().string() + ": in its mesh, " +
                                                    cause.what() + ".");
                                      }
                                    });
  result.report = {{},
                   0,
                   active.all.metaCells.size(),
                   fetch.metaCellsRead(),
                   active.all.bytesRead + fetch.bytesRead(),
                   active.found,
                   active.seconds};
  return result;
}

} // namespace

QueryResult queryIndex(OpenIndex& index, std::size_t step, const Query& query, const PartJob& job,
                       const Progress& progress)
{
  const Manifest& manifest = index.store.manifest();
  const auto content = index.store.step(step);
  const std::vector<Part>& parts = content->parts;
  QueryResult result{manifest.layouts[manifest.steps[step].layout], {}};
  index.store.cache().startQuery();
  std::set<std::string> offered;
  for (const Part& part : parts)
  {
    const std::size_t number = result.parts.size();
    for (const PartField& stored : part.fields)
      offered.insert(manifest.fields[stored.field].name);
    PartResult& own = result.parts.emplace_back();
    if (const auto prepared = prepare(index, step, number, part, query))
      own = runPart(index.store, step, *prepared, query, job,
                    shareOf(progress, number, parts.size()));
    own.report.method = index.search->name();
    own.report.metaCellsTotal = manifest.grids[part.grid].metaCellCount();
  }
  if (!parts.empty() && std::ranges::none_of(result.parts, [](const PartResult& part)
                                             { return part.data != nullptr; }))
    throw Error(index.store.directory().string() + " has no field \"" + query.field +
                "\" at step " + std::to_string(step) + ". It has " + quoted(offered) + ".");
  return result;
}

void prefetch(OpenIndex& index, std::size_t step, const Query& query, const std::stop_token& token)
{
  BlockCache& cache = index.store.cache();
  cache.startQuery();
  const auto goesOn = [&] { return !token.stop_requested() && !cache.isFull(); };
  const auto content = index.store.step(step);
  for (std::size_t number = 0; number < content->parts.size() && goesOn(); ++number)
    if (const auto prepared = prepare(index, step, number, content->parts[number], query))
    {
      FetchBatches batches(prepared->fetch);
      for (std::size_t batch = 0; batch < batches.count() && goesOn(); ++batch)
        batches.read(batch);
    }
}

} // namespace isoindex
