#include "Index/Query/Fetch/PartFetch.h"

#include "Index/Query/Selection/Slice.h"

#include "Kernels/Grid/Numbering.h"

namespace isoindex
{

ChannelPlan planChannels(const Store& store, const PartSearch& found, const Query& query,
                         KernelInput& input)
{
  ChannelId id = found.channel;
  const auto content = store.step(id.step);
  const Part& part = content->parts[id.part];
  input.coordinateType = part.placement.type;
  ChannelPlan plan;
  if (plan.hasScalar = query.hasField(); plan.hasScalar)
    plan.add(channelToFetch(store, id));
  id.averaged = false;
  const std::vector<Field> fields = store.manifest().fieldsOf(part);
  for (id.field = 0; id.field < fields.size(); ++id.field)
  {
    const Field& field = fields[id.field];
    if (!query.carries(field, found.chosen.origin))
      continue;
    input.carry(field);
    for (id.component = 0; id.component < field.components; ++id.component)
      (field.atCells() ? plan.cellFields : plan.pointFields)
          .push_back(plan.add(channelToFetch(store, id)));
  }
  for (ChannelToFetch& channel : std::span(plan.channels).subspan(plan.hasScalar ? 1 : 0))
    channel.isCarried = true;
  for (const ChannelToFetch& channel : geometryChannels(store.manifest(), part))
    plan.geometry.push_back(plan.add(channel));
  return plan;
}

void setSharing(const PartSearch& found, const Query& query, KernelInput& input)
{
  input.group = found.group.number;
  input.sharing = found.group.hasSeveral  ? PointKeys::ByPosition
                  : query.piece.count > 1 ? PointKeys::ByIds
                                          : PointKeys::None;
}

PartFetch::PartFetch(Store& store, const PartSearch& found, std::span<const MetaCellId> ids,
                     const Query& query)
    : store_(store), found_(found),
      grid_(store.grid(found.channel)), input_{.shape = &grid_, .scalar = found.chosen.scalar},
      plan_(planChannels(store, found, query, input_)),
      fetch_(store, found.channel.step, grid_, plan_.channels, ids,
             query.hasField() ? BinSelection{query.isovalues, query.filter.range}
                              : binsOfSlice(grid_, query))
{
  setSharing(found, query, input_);
}

void PartFetch::carryNothing()
{
  input_.pointFields = input_.cellFields = {};
  plan_.pointFields = plan_.cellFields = {};
}

void PartFetch::run(const std::function<void(KernelInput&)>& kernel)
{
  if (grid_.isMesh())
    input_.patches = std::make_unique<ActivePatches>(fetch_, plan_);
  else if (grid_.isAmr())
    input_.amr = std::make_unique<ActiveAmrBricks>(fetch_, plan_, store_.hierarchy(grid_),
                                                   grid_.amr.levels.finestAt(found_.stride),
                                                   found_.byIsovalue);
  else
    input_.bricks = std::make_unique<ActiveBricks>(fetch_, plan_, grid_, found_.byIsovalue);
  const auto runKernel = [&]
  {
    try
    {
      kernel(input_);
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
  store_.reading(plan_.hasScalar ? found_.chosen.scalar.name : "the data", found_.channel.step,
                 runKernel);
}

void PartFetch::fillCache(const std::function<bool()>& shouldContinue)
{
  FetchBatches batches(fetch_);
  for (std::size_t batch = 0; batch < batches.count() && shouldContinue(); ++batch)
    batches.cache(batch);
}

void PartFetch::addReadsTo(QueryReport& report) const
{
  report.metaCellsRead += fetch_.metaCellsRead();
  report.bytesRead += fetch_.bytesRead();
}

} // namespace isoindex
