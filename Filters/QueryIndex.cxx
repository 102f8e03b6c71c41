#include "Filters/QueryIndex.h"

#include "Filters/ActiveMetaCells.h"
#include "Kernels/Grid/Numbering.h"
#include "Readers/OpenIndex.h"
#include "Readers/Reporting.h"
#include "Readers/Search/Region.h"

#include <set>

namespace isoindex
{
namespace
{

struct Active
{
  SearchResult all;
  std::vector<std::vector<MetaCellId>> byIsovalue;
};

Active search(OpenIndex& index, const ChannelId& channel, const Query& query)
{
  const Part& part = index.store.manifest().part(channel);
  Active active;
  if (!query.isovalues)
  {
    active.all = index.search->findMeeting(channel, query.filter.range);
    if (query.filter.region)
      keepWithin(*query.filter.region, index.store, channel.step, part, active.all);
    return active;
  }
  for (const double isovalue : *query.isovalues)
  {
    SearchResult found = index.search->find(channel, isovalue);
    std::vector<MetaCellId> merged;
    merged.reserve(active.all.metaCells.size() + found.metaCells.size());
    std::ranges::set_union(active.all.metaCells, found.metaCells, std::back_inserter(merged));
    active.all = {std::move(merged), active.all.bytesRead + found.bytesRead};
    active.byIsovalue.push_back(std::move(found.metaCells));
  }
  return active;
}

ChannelPlan planChannels(const Manifest& manifest, ChannelId id, const Query& query,
                         const ChosenScalar& chosen, OpenPart& open)
{
  const Part& part = manifest.part(id);
  ChannelPlan plan;
  plan.add(channelToFetch(manifest, id));
  id.averaged = false;
  for (id.field = 0; id.field < part.fields.size(); ++id.field)
  {
    const Field& field = manifest.field(id);
    if (!query.carries(field, chosen.origin))
      continue;
    open.carry(field);
    for (id.component = 0; id.component < field.components; ++id.component)
      (field.atCells() ? plan.cellFields : plan.pointFields)
          .push_back(plan.add(channelToFetch(manifest, id)));
  }
  for (const ChannelToFetch& channel : geometryChannels(manifest, part))
    plan.geometry.push_back(plan.add(channel));
  return plan;
}

PartResult queryPart(OpenIndex& index, ChannelId id, const ChosenScalar& chosen, const Query& query,
                     const PartJob& job, const Progress& progress)
{
  Store& store = index.store;
  const Part& part = store.manifest().part(id);
  const Grid& grid = store.manifest().grids[part.grid];
  id.field = chosen.field;
  id.component = chosen.component;
  id.averaged = chosen.averaged;
  const Active active = search(index, id, query);

  OpenPart open{&grid, part.placement.type, chosen.scalar, {}, {}, {}, {}};
  const ChannelPlan plan = planChannels(store.manifest(), id, query, chosen, open);
  Fetch fetch(store, id.step, grid, plan.channels, active.all.metaCells);
  if (grid.isMesh())
    open.patches = std::make_unique<ActivePatches>(fetch, plan);
  else
    open.bricks = std::make_unique<ActiveBricks>(fetch, plan, grid, active.byIsovalue);

  PartResult result = store.reading(query.field, id.step,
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
                   active.all.bytesRead + fetch.bytesRead()};
  return result;
}

} // namespace

QueryResult queryIndex(OpenIndex& index, std::size_t step, const Query& query, const PartJob& job,
                       const Progress& progress)
{
  const Manifest& manifest = index.store.manifest();
  const std::vector<Part>& parts = manifest.steps[step].parts;
  QueryResult result{manifest.layouts[manifest.steps[step].layout], {}};
  index.store.cache().startQuery();
  std::set<std::string> offered;
  const auto count = static_cast<double>(parts.size());
  for (const Part& part : parts)
  {
    const std::size_t number = result.parts.size();
    std::vector<Field> fields;
    for (const PartField& stored : part.fields)
      offered.insert(fields.emplace_back(manifest.fields[stored.field]).name);
    PartResult& own = result.parts.emplace_back();
    const auto before = static_cast<double>(number);
    if (const std::optional<ChosenScalar> chosen = chooseScalar(query, fields))
      own = queryPart(index, {step, number}, *chosen, query, job,
                      stretchOf(progress, before / count, (before + 1) / count));
    own.report.method = index.search->name();
    own.report.metaCellsTotal = manifest.grids[part.grid].metaCellCount();
  }
  if (!parts.empty() && std::ranges::none_of(result.parts, [](const PartResult& part)
                                             { return part.data != nullptr; }))
    throw Error(index.store.directory().string() + " has no field \"" + query.field +
                "\" at step " + std::to_string(step) + ". It has " + quoted(offered) + ".");
  return result;
}

} // namespace isoindex
