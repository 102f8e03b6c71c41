#include "Index/Build/StepWriter.h"

#include "Index/Build/Grid/GridWriter.h"
#include "Index/Build/InputFingerprints.h"
#include "Index/Build/Mesh/MeshWriter.h"
#include "Index/Store/GridBounds.h"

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

Part StepWriter::addGrid(const PartTask& task)
{
  using Role = GridChannel::Role;
  const PartInput& input = task.input;
  const Grid grid = gridFor(input);
  Part part;
  part.grid = std::ranges::find_if(manifest_.grids,
                                   [&](const Grid& known)
                                   {
                                     return input.shape == known &&
                                            grid.metaCellSize == known.metaCellSize &&
                                            grid.isTiled == known.isTiled;
                                   }) -
              manifest_.grids.begin();
  if (part.grid == manifest_.grids.size())
    manifest_.grids.push_back(grid);

  std::array<Column::Buffer, 2> buffers;
  std::vector<GridChannel> channels;
  for (const ChannelSpec& spec : channelSpecsOf(input))
  {
    task.channels.prepare(task.number, spec);
    const FieldInput& field = input.fields[spec.field];
    const bool computed = field.pick || field.field.components > 1 || spec.averaged;
    channels.push_back(
        {[&, spec](const Slab& slab, const Box& samples)
         { return task.channels.view(task.number, spec, slab, samples, buffers); },
         spec.atCells(input) ? Role::CellField : Role::PointField,
         computed ? buffers.size() * byteSize(interpolatedType(field.field.type)) : 0,
         costTableOf(input, spec)});
  }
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
  known.lastStep = manifest_.steps.size();
  if (known.plan)
    return known;
  const std::int64_t side = gridFor(input).metaCellSize;
  known.plan = std::make_unique<MeshPlan>(input.mesh, side * side * side, context_.scratch,
                                          context_.budget.sorting, progress);
  known.hash = fingerprintOfPlan(*known.plan, input.mesh.pointCount);
  return known;
}

std::size_t StepWriter::gridOf(const PartInput& input, const KnownMesh& mesh)
{
  const PointNumbers numbers(context_.ranks, input.mesh);
  Fingerprint hash = mesh.hash;
  if (!context_.ranks.isAlone())
  {
    Fingerprinter all;
    for (const Fingerprint& piece : context_.ranks.allOf(numbers.fingerprintWith(mesh.hash)))
      all.add(piece.data(), sizeof(piece));
    hash = all.result();
  }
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

  const std::vector<ChannelSpec> specs = channelSpecsOf(input);
  std::vector<Channel> written;
  for (const ChannelSpec& spec : specs)
  {
    task.progress(static_cast<double>(written.size()) / static_cast<double>(specs.size()));
    written.push_back(writeMeshChannel(
        context_, *mesh.plan, task.channels.column(task.number, spec),
        spec.atCells(input) ? MeshChannelRole::CellField : MeshChannelRole::PointField,
        costTableOf(input, spec)));
  }
  return {grid, placement, listFields(input, written), std::nullopt};
}

StepContent StepWriter::write(const StepInput& step, Layout& layout, const Progress& progress)
{
  StepContent content;
  content.probe = probeOf(context_.ranks, step);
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
  for (const std::size_t part : parts)
  {
    const PartTask task{step.parts[part], part, channels,
                        stepProgress(writing, part, step.parts.size())};
    content.parts.push_back(meshes[part] != nullptr ? addMesh(task, *meshes[part]) : addGrid(task));
    content.parts.back().fieldData = task.input.fieldData;
  }
  content.costs = context_.costs.write(context_.ranks, context_.pages.file, context_.pages.number);
  std::erase_if(meshes_,
                [&](const auto& known) { return known.second.lastStep < manifest_.steps.size(); });
  return content;
}

} // namespace isoindex
