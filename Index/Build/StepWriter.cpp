#include "Index/Build/StepWriter.h"

#include "Index/Build/Amr/AmrWriter.h"
#include "Index/Build/Grid/GridWriter.h"
#include "Index/Build/InputFingerprints.h"
#include "Index/Build/Mesh/MeshWriter.h"
#include "Index/Store/AmrTables.h"
#include "Index/Store/GridBounds.h"
#include "Kernels/Amr/PlanHierarchy.h"

#include <set>

namespace isoindex
{
namespace
{

/// docs/benchmarks.md has the measurements behind these.
constexpr std::int64_t largeVolumeMetaCellSize = 61; ///< With its halo, 64 samples.
constexpr std::int64_t smallVolumeMetaCellSize = 16;
constexpr std::int64_t flatMetaCellSize = 64;
constexpr std::int64_t meshMetaCellSize = 16;

/// A smaller volume would have too few large meta-cells for threads, ranks and views.
constexpr std::int64_t leastLargeVolume = std::int64_t{1} << 20;

/// Below these, tiles would be mostly padding, or a block would have too few bins to choose from.
constexpr std::int64_t leastTiledSide = 8;
constexpr std::int64_t leastTiledMetaCell = 24;

/// The levels of a smaller volume, or in smaller meta-cells, would cost more than 3% and save
/// little.
int coarseLevelsFor(const Grid& grid)
{
  const Index3& size = grid.image.dimensions;
  if (grid.isMesh() || std::ranges::min(size) < leastTiledSide ||
      product(size) <= leastLargeVolume || grid.metaCellSize < smallVolumeMetaCellSize)
    return 0;
  return grid.isTiled && product(size) > 64 * leastLargeVolume ? 2 : 1;
}

/// A mesh with no visible cell has no meta-cell, and is stored as an empty block.
std::vector<std::size_t> dropInvisible(Ranks& ranks, const StepInput& step, Layout& layout)
{
  std::vector<std::size_t> kept;
  std::size_t part = 0;
  for (LayoutNode& node : layout.nodes)
  {
    if (node.kind != LayoutNode::Kind::Part)
      continue;
    if (const PartInput& input = step.parts.at(part);
        input.shape.isMesh() && !ranks.any(hasVisibleCell(input.mesh)))
      node.kind = LayoutNode::Kind::Empty;
    else
      kept.push_back(part);
    ++part;
  }
  return kept;
}

} // namespace

void StepWriter::follow(const StepContent& before)
{
  for (const Part& part : before.parts)
    if (!part.placement.coordinates.empty())
      placements_.try_emplace({part.grid, part.placement.points}, part.placement);
}

/// Collective for a structured grid.
Grid StepWriter::gridFor(const PartInput& input) const
{
  const GridShape& shape = input.shape;
  const Index3& size = shape.image.dimensions;
  const bool isThick = !shape.isMesh() && std::ranges::min(size) >= leastTiledSide;
  // A slab holds at least one meta-cell, and encoding that takes a few copies of a channel.
  constexpr std::size_t samples = std::size_t{66} * 66 * 66;
  const bool isLarge =
      isThick && product(size) > leastLargeVolume &&
      !context_.ranks.any(samples * (input.bytesPerSample + 8) > context_.budget.slab);
  const std::int64_t chosen = shape.isMesh()            ? meshMetaCellSize
                              : !shape.image.isVolume() ? flatMetaCellSize
                              : isLarge                 ? largeVolumeMetaCellSize
                                                        : smallVolumeMetaCellSize;
  const std::int64_t given = manifest_.settings.metaCellSize;
  Grid grid{shape, given > 0 ? given : chosen, {}};
  grid.isTiled = isThick && grid.metaCellSize >= leastTiledMetaCell;
  grid.coarseLevels = coarseLevelsFor(grid);
  return grid;
}

/// The result has no coordinates yet if this grid has not had these points before.
Placement& StepWriter::placementOf(const PartInput& input, std::size_t grid)
{
  const PointSummary summary = summarisePoints(context_.ranks, input.mesh);
  return placements_
      .try_emplace({grid, summary.fingerprint},
                   Placement{input.coordinateType, summary.bounds, {}, summary.fingerprint})
      .first->second;
}

std::uint32_t StepWriter::costTableOf(const PartInput& input, const ChannelSpec& spec)
{
  const Field& field = input.fields[spec.field].field;
  return context_.costs.tableFor(field, findOrAdd(manifest_.fields, field), spec.component);
}

std::vector<PartField> StepWriter::listFields(const PartInput& input,
                                              std::span<const Channel> channels)
{
  std::vector<PartField> fields;
  for (const FieldInput& field : input.fields)
    fields.push_back({findOrAdd(manifest_.fields, field.field), {}, {}, field.field.roles});
  auto channel = channels.begin();
  for (const ChannelSpec& spec : channelSpecsOf(input))
    (spec.averaged ? fields[spec.field].averages : fields[spec.field].channels)
        .push_back(*channel++);
  return fields;
}

/// The channels compute their values in the buffers.
std::vector<GridChannel> StepWriter::fieldChannelsOf(const PartTask& task,
                                                     std::array<Column::Buffer, 2>& buffers)
{
  using Role = GridChannel::Role;
  std::vector<GridChannel> channels;
  for (const ChannelSpec& spec : channelSpecsOf(task.input))
  {
    task.channels.prepare(task.number, spec);
    const FieldInput& field = task.input.fields[spec.field];
    const bool computed = field.pick || field.field.components > 1 || spec.averaged;
    channels.push_back(
        {[&, spec](const Slab& slab, const Box& samples)
         { return task.channels.view(task.number, spec, slab, samples, buffers); },
         spec.atCells(task.input) ? Role::CellField : Role::PointField,
         computed ? buffers.size() * byteSize(interpolatedType(field.field.type)) : 0,
         costTableOf(task.input, spec)});
  }
  return channels;
}

/// Adds a structured grid to the manifest, unless that has it.
std::size_t StepWriter::numberOfGrid(const Grid& grid)
{
  const auto isSame = [&](const Grid& known)
  {
    return static_cast<const GridShape&>(grid) == known &&
           grid.metaCellSize == known.metaCellSize && grid.isTiled == known.isTiled &&
           grid.coarseLevels == known.coarseLevels;
  };
  std::vector<Grid>& grids = manifest_.grids;
  const std::size_t number = nextGrid_ < grids.size() && isSame(grids[nextGrid_])
                                 ? nextGrid_
                                 : std::ranges::find_if(grids, isSame) - grids.begin();
  if (number == grids.size())
    grids.push_back(grid);
  nextGrid_ = number + 1;
  return number;
}

Part StepWriter::addAmr(const PartTask& task)
{
  const PartInput& input = task.input;
  const std::int64_t given = manifest_.settings.metaCellSize;
  Grid grid{input.shape, given > 0 ? given : defaultAmrBrickSide, {}};
  const AmrHierarchy hierarchy =
      cutIntoBricks(input.hierarchy->levels(), input.hierarchy->boxes(), grid.metaCellSize);
  grid.amr = recordOf(hierarchy);

  Part part;
  part.placement = {input.coordinateType, hierarchy.bounds(), {}};
  part.grid = std::ranges::find(manifest_.grids, grid.amr.hash,
                                [](const Grid& known) { return known.amr.hash; }) -
              manifest_.grids.begin();
  if (part.grid == manifest_.grids.size())
  {
    writeAmrTables(
        hierarchy, [&] { return context_.pages.region(); }, grid.amr);
    manifest_.grids.push_back(grid);
  }

  std::array<Column::Buffer, 2> buffers;
  std::vector<GridChannel> channels = fieldChannelsOf(task, buffers);
  static constexpr std::uint8_t shown = 0;
  if (input.hasGhostFlags)
    channels.push_back(
        {[](const Slab& slab, const Box& nodes) {
           return slab.ghostFlags.value_or(GridView{ScalarType::UInt8, &shown, nodes, {}});
         },
         GridChannel::Role::Geometry});
  const std::vector<Channel> written =
      writeAmrChannels(context_, hierarchy, input, channels, task.progress);
  if (input.hasGhostFlags)
    part.hidden = written.back().table;
  part.fields = listFields(input, written);
  return part;
}

Part StepWriter::addGrid(const PartTask& task)
{
  using Role = GridChannel::Role;
  const PartInput& input = task.input;
  const Grid grid = gridFor(input);
  Part part;
  part.grid = numberOfGrid(grid);

  std::array<Column::Buffer, 2> buffers;
  std::vector<GridChannel> channels = fieldChannelsOf(task, buffers);
  const std::size_t fieldChannels = channels.size();
  Placement own{input.coordinateType, boundsOf(grid, {{}, grid.image.dimensions}), {}};
  const bool curved = grid.kind == GridKind::Curvilinear;
  Placement& placement = curved ? placementOf(input, part.grid) : own;
  for (int axis = 0; curved && placement.coordinates.empty() && axis < 3; ++axis)
    channels.push_back({[axis](const Slab& slab, const Box&)
                        { return slab.coordinates.value()[axis]; },
                        Role::Geometry});
  if (input.hasGhostFlags)
    channels.push_back(
        {[](const Slab& slab, const Box&) { return slab.ghostFlags.value(); }, Role::Geometry});

  std::vector<Channel> written = writeGridChannels(context_, grid, input, channels, task.progress);
  if (input.hasGhostFlags)
  {
    part.hidden = written.back().table;
    written.pop_back();
  }
  for (const Channel& coordinate : std::span(written).subspan(fieldChannels))
    placement.coordinates.push_back(coordinate.table);
  part.placement = placement;
  part.fields = listFields(input, written);
  return part;
}

const StepWriter::KnownMesh& StepWriter::planMesh(const PartInput& input, const Progress& progress)
{
  KnownMesh& known = meshes_[fingerprintOfCells(input.mesh)];
  known.isUsed = true;
  if (known.plan)
    return known;
  const std::int64_t side = gridFor(input).metaCellSize;
  known.plan = std::make_unique<MeshPlan>(input.mesh, side * side * side, context_.scratch,
                                          context_.budget.sorting, progress);
  known.hash = fingerprintOfPlan(*known.plan, input.mesh.pointCount);
  return known;
}

/// Collective. Identifies the meta-cells of all ranks.
Fingerprint StepWriter::hashOfPlans(const KnownMesh& mesh, const PointNumbers& numbers)
{
  if (context_.ranks.isAlone())
    return mesh.hash;
  Fingerprinter all;
  for (const Fingerprint& piece : context_.ranks.allOf(numbers.fingerprintWith(mesh.hash)))
    all.add(piece.data(), sizeof(piece));
  return all.result();
}

std::size_t StepWriter::gridOf(const PartInput& input, const KnownMesh& mesh)
{
  const PointNumbers numbers(context_.ranks, input.mesh);
  const Fingerprint hash = hashOfPlans(mesh, numbers);
  const std::size_t number =
      std::ranges::find(manifest_.grids, hash,
                        [](const Grid& stored) { return stored.mesh.plan; }) -
      manifest_.grids.begin();
  if (number < manifest_.grids.size())
    return number;
  Grid grid = gridFor(input);
  grid.mesh = writeTopology(context_, *mesh.plan, input.mesh.pointCount, numbers);
  grid.mesh.plan = hash;
  manifest_.grids.push_back(grid);
  return number;
}

Part StepWriter::addMesh(const PartTask& task, const KnownMesh& mesh)
{
  const PartInput& input = task.input;
  const std::size_t grid = gridOf(input, mesh);
  Placement& placement = placementOf(input, grid);
  if (placement.coordinates.empty())
    for (const Column& column : input.mesh.coordinates)
      placement.coordinates.push_back(
          writeMeshChannel(context_, *mesh.plan, column, MeshChannelRole::Coordinate).table);

  return {grid,         placement, listFields(input, writeMeshFields(task, *mesh.plan)),
          std::nullopt, {},        context_.ranks.any(input.isPolyData)};
}

std::vector<Channel> StepWriter::writeMeshFields(const PartTask& task, const MeshPlan& plan)
{
  const std::vector<ChannelSpec> specs = channelSpecsOf(task.input);
  std::vector<Channel> written;
  for (const ChannelSpec& spec : specs)
  {
    task.progress(static_cast<double>(written.size()) / static_cast<double>(specs.size()));
    written.push_back(writeMeshChannel(context_, plan, task.channels.column(task.number, spec),
                                       spec.atCells(task.input) ? MeshChannelRole::CellField
                                                                : MeshChannelRole::PointField,
                                       costTableOf(task.input, spec)));
  }
  return written;
}

void StepWriter::forgetOldMeshes()
{
  std::erase_if(meshes_, [](const auto& known) { return !known.second.isUsed; });
  for (auto& known : meshes_)
    known.second.isUsed = false;
}

StepContent StepWriter::write(const StepInput& step, Layout& layout, const Progress& progress)
{
  StepContent content;
  content.fieldData = step.fieldData;
  content.texts = step.texts;
  const std::vector<std::size_t> parts = dropInvisible(context_.ranks, step, layout);

  // Planning is the slowest stage for a mesh and needs no communication, so all ranks plan their
  // meshes first.
  std::vector<const KnownMesh*> meshes(step.parts.size());
  double planned = 0;
  const Progress planning = [&](double share)
  { subProgress(progress, 0, 1)(planned = 0.6 * share); };
  for (const std::size_t part : parts)
    if (step.parts[part].shape.isMesh())
      meshes[part] = &planMesh(step.parts[part], stepProgress(planning, part, step.parts.size()));

  const Progress writing = subProgress(progress, planned, 1);
  Channels channels(context_.ranks, step.parts, context_.budget.slab);
  context_.sharePagesFor(parts.size());
  for (const std::size_t part : parts)
  {
    const PartTask task{step.parts[part], part, channels,
                        stepProgress(writing, part, step.parts.size())};
    content.parts.push_back(meshes[part] != nullptr    ? addMesh(task, *meshes[part])
                            : task.input.shape.isAmr() ? addAmr(task)
                                                       : addGrid(task));
    content.parts.back().fieldData = task.input.fieldData;
  }
  context_.sharePagesFor(0);
  content.costs = context_.costs.write(context_.ranks, context_.pages.file, context_.pages.number);
  forgetOldMeshes();
  return content;
}

std::vector<Channel> StepWriter::addFieldsToPart(const PartTask& task, const Part& stored)
{
  const PartInput& input = task.input;
  const Grid& grid = manifest_.grids[stored.grid];
  if (input.storedPlan && input.storedPlanHash == grid.mesh.plan)
    return writeMeshFields(task, *input.storedPlan);
  if ((grid.isMesh() ? !input.shape.isMesh() : input.shape != grid) ||
      (grid.kind == GridKind::Curvilinear &&
       summarisePoints(context_.ranks, input.mesh).bounds.axes != stored.placement.bounds.axes))
    throw BadMesh("its grid differs from the index's in kind, size or position");

  const KnownMesh* const mesh = grid.isMesh() ? &planMesh(input, [](double) {}) : nullptr;
  if (mesh != nullptr &&
      hashOfPlans(*mesh, PointNumbers(context_.ranks, input.mesh)) != grid.mesh.plan)
    throw BadMesh("its mesh is not the one that the index was built from, or is on another number "
                  "of ranks");
  if (mesh != nullptr)
    return writeMeshFields(task, *mesh->plan);
  std::array<Column::Buffer, 2> buffers;
  if (grid.isAmr())
  {
    const AmrHierarchy hierarchy =
        cutIntoBricks(input.hierarchy->levels(), input.hierarchy->boxes(), grid.metaCellSize);
    if (recordOf(hierarchy).hash != grid.amr.hash)
      throw BadMesh("its AMR boxes differ from the index's");
    return writeAmrChannels(context_, hierarchy, input, fieldChannelsOf(task, buffers),
                            task.progress);
  }
  return writeGridChannels(context_, grid, input, fieldChannelsOf(task, buffers), task.progress);
}

void StepWriter::addFields(const StepInput& step, const Layout& storedLayout, StepContent& stored,
                           const Progress& progress)
{
  Layout layout = step.layout;
  const std::vector<std::size_t> parts = dropInvisible(context_.ranks, step, layout);
  if (!std::ranges::equal(layout.nodes, storedLayout.nodes, {}, &LayoutNode::kind,
                          &LayoutNode::kind))
    throw BadMesh("its blocks differ from the index's");

  const auto isSame = [&](std::size_t one, std::size_t other)
  {
    return manifest_.fields[one].name == manifest_.fields[other].name &&
           manifest_.fields[one].association == manifest_.fields[other].association;
  };
  Channels channels(context_.ranks, step.parts, context_.budget.slab);
  context_.sharePagesFor(parts.size());
  for (std::size_t number = 0; number < parts.size(); ++number)
  {
    const PartTask task{step.parts[parts[number]], parts[number], channels,
                        stepProgress(progress, number, parts.size())};
    std::vector<PartField>& fields = stored.parts[number].fields;
    if (task.input.fields.empty())
      continue;
    for (PartField& added : listFields(task.input, addFieldsToPart(task, stored.parts[number])))
    {
      std::erase_if(fields, [&](const PartField& own) { return isSame(own.field, added.field); });
      std::erase_if(stored.costs,
                    [&](const CostPages& own) { return isSame(own.field, added.field); });
      for (const PartField& own : fields) // The stored fields stay the active ones.
        added.roles &= ~own.roles | 1U << static_cast<int>(FieldRole::Ids);
      fields.push_back(std::move(added));
    }
  }
  context_.sharePagesFor(0);
  std::ranges::copy(
      context_.costs.write(context_.ranks, context_.pages.file, context_.pages.number),
      std::back_inserter(stored.costs));
  std::set<std::string> texts(stored.texts.begin(), stored.texts.end());
  texts.insert(step.texts.begin(), step.texts.end());
  stored.texts.assign(texts.begin(), texts.end());
  forgetOldMeshes();
}

} // namespace isoindex
