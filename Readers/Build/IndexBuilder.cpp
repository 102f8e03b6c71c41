#include "Readers/Build/IndexBuilder.h"

#include "Readers/Build/Geometries.h"
#include "Readers/Build/GridWriter.h"
#include "Readers/Build/MeshWriter.h"
#include "Readers/Search/Region.h"

#include <cmath>

namespace isoindex
{
namespace
{

/// docs/benchmarks.md has the measurements behind these.
constexpr std::int64_t volumeMetaCellSize = 16;
constexpr std::int64_t flatMetaCellSize = 64;
constexpr std::int64_t meshMetaCellSize = 16;

template <typename T>
std::size_t findOrAdd(std::vector<T>& list, const T& value)
{
  const std::size_t index = std::ranges::find(list, value) - list.begin();
  if (index == list.size())
    list.push_back(value);
  return index;
}

const BuildOptions& checked(const BuildOptions& options, const std::filesystem::path& path)
{
  if (options.metaCellSize < 0 || options.metaCellSize > BrickGrid::maxCellsPerSide)
    throw Error(path.string() + ": MetaCellSize is " + std::to_string(options.metaCellSize) +
                ", and must be from 1 to " + std::to_string(BrickGrid::maxCellsPerSide) + ".");
  return options;
}

/// A mesh with no visible cell has no meta-cell, and is stored as an empty block.
std::vector<std::size_t> dropInvisible(const StepInput& step, Layout& layout)
{
  std::vector<std::size_t> kept;
  std::size_t part = 0;
  for (LayoutNode& node : layout.nodes)
  {
    if (node.kind != LayoutNode::Kind::Part)
      continue;
    if (const PartInput& input = step.parts.at(part);
        input.shape.isMesh() && !hasVisibleCell(input.mesh))
      node.kind = LayoutNode::Kind::Empty;
    else
      kept.push_back(part);
    ++part;
  }
  return kept;
}

} // namespace

IndexBuilder::IndexBuilder(const std::filesystem::path& path, const BuildOptions& options)
    : options_(checked(options, path)),
      transaction_(path), workshop_{transaction_.addFile("values"), transaction_.addFile("pages"),
                                    ScratchSpace(transaction_.scratchFile(),
                                                 Budget(options.memoryLimit).tree / 2),
                                    Budget(options.memoryLimit), options.compression}
{
  manifest_.compression = options.compression;
}

void IndexBuilder::refuse(const std::string& cause) const
{
  throw Error(transaction_.directory().string() + ": step " +
              std::to_string(manifest_.steps.size()) + " cannot be indexed, because " + cause +
              ".");
}

void IndexBuilder::check(const StepInput& step) const
{
  const auto allFinite = [](const auto& numbers)
  { return std::ranges::all_of(numbers, [](double number) { return std::isfinite(number); }); };
  for (const PartInput& part : step.parts)
  {
    const ImageGeometry& image = part.shape.image;
    if (!allFinite(image.origin) || !allFinite(image.spacing) || !allFinite(image.direction))
      refuse("its origin, spacing or direction is not finite");
    if (!std::ranges::all_of(part.shape.axes, allFinite))
      refuse("a coordinate on one of its axes is not finite");
  }
  if (step.time && !std::isfinite(*step.time))
    refuse("its time is not finite");
  if (manifest_.steps.empty())
    return;
  if (!(manifest_.hasTime && step.time && *step.time > manifest_.steps.back().time))
    refuse("its time is not after that of the step before");
  if (!step.layout.hasRootOf(manifest_.layouts.front()))
    refuse("it is another kind of collection than the step before");
}

Grid IndexBuilder::gridFor(const GridShape& shape) const
{
  const std::int64_t chosen = shape.isMesh()           ? meshMetaCellSize
                              : shape.image.isVolume() ? volumeMetaCellSize
                                                       : flatMetaCellSize;
  return {shape, options_.metaCellSize > 0 ? options_.metaCellSize : chosen, {}};
}

/// It has no coordinates yet if these points are new to the grid.
Placement& IndexBuilder::placementOf(const PartInput& input, std::size_t grid)
{
  const PointSurvey survey = surveyPoints(input.mesh);
  return placements_
      .try_emplace({grid, survey.fingerprint}, Placement{input.coordinateType, survey.bounds, {}})
      .first->second;
}

std::vector<PartField> IndexBuilder::listFields(const PartInput& input,
                                                std::span<const Channel> channels)
{
  std::vector<PartField> fields;
  for (const FieldInput& field : input.fields)
    fields.push_back({findOrAdd(manifest_.fields, field.field), {}, {}});
  auto channel = channels.begin();
  for (const Recipe& recipe : recipesOf(input))
    (recipe.averaged ? fields[recipe.field].averages : fields[recipe.field].channels)
        .push_back(*channel++);
  return fields;
}

Part IndexBuilder::addGrid(const PartTask& task)
{
  using Role = GridChannel::Role;
  const PartInput& input = task.input;
  const Grid grid = gridFor(input.shape);
  Part part{findOrAdd(manifest_.grids, grid), {}, {}, std::nullopt};

  std::array<Column::Buffer, 2> buffers;
  std::vector<GridChannel> channels;
  for (const Recipe& recipe : recipesOf(input))
  {
    const FieldInput& field = input.fields[recipe.field];
    const bool computed = field.pick || field.field.components > 1 || recipe.averaged;
    channels.push_back(
        {[&, recipe](const Slab& slab, const Box& samples)
         { return task.channels.view(task.number, recipe, slab, samples, buffers); },
         recipe.atCells(input) ? Role::CellField : Role::PointField,
         computed ? buffers.size() * byteSize(interpolatedType(field.field.type)) : 0});
  }
  const std::size_t fieldChannels = channels.size();
  Placement own{input.coordinateType, boundsOf(grid, {{}, grid.image.dimensions}), {}};
  const bool curved = grid.kind == GridKind::Curvilinear;
  Placement& placement = curved ? placementOf(input, part.grid) : own;
  if (curved && input.coordinates && placement.coordinates.empty())
    for (const GridView& view : *input.coordinates)
      channels.push_back({[view](const Slab&, const Box&) { return view; }, Role::Geometry});
  if (input.hasMarks)
    channels.push_back(
        {[](const Slab& slab, const Box&) { return slab.marks.value(); }, Role::Geometry});

  std::vector<Channel> written = writeGridChannels(workshop_, grid, input, channels, task.progress);
  if (input.hasMarks)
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

const IndexBuilder::KnownMesh& IndexBuilder::planMesh(const PartInput& input,
                                                      const Progress& progress)
{
  KnownMesh& known = meshes_[fingerprintOfCells(input.mesh)];
  known.lastStep = manifest_.steps.size();
  if (known.plan)
    return known;
  Grid grid = gridFor(input.shape);
  const std::int64_t side = grid.metaCellSize;
  known.plan = std::make_unique<MeshPlan>(input.mesh, side * side * side, workshop_.scratch,
                                          workshop_.budget.sorting, progress);
  grid.mesh = writeTopology(workshop_, *known.plan, input.mesh.pointCount);
  known.grid = manifest_.grids.size();
  manifest_.grids.push_back(grid);
  return known;
}

Part IndexBuilder::addMesh(const PartTask& task)
{
  const PartInput& input = task.input;
  const KnownMesh& mesh = planMesh(input, stretchOf(task.progress, 0, 0.6));
  Placement& placement = placementOf(input, mesh.grid);
  if (placement.coordinates.empty())
    for (const Column& column : input.mesh.coordinates)
      placement.coordinates.push_back(
          writeMeshChannel(workshop_, *mesh.plan, column, MeshChannelRole::Coordinate).table);

  const std::vector<Recipe> recipes = recipesOf(input);
  std::vector<Channel> written;
  for (const Recipe& recipe : recipes)
  {
    task.progress(0.7 +
                  0.3 * static_cast<double>(written.size()) / static_cast<double>(recipes.size()));
    written.push_back(writeMeshChannel(
        workshop_, *mesh.plan, task.channels.column(task.number, recipe),
        recipe.atCells(input) ? MeshChannelRole::CellField : MeshChannelRole::PointField));
  }
  return {mesh.grid, placement, listFields(input, written), std::nullopt};
}

void IndexBuilder::addStep(const StepInput& step, const Progress& progress)
{
  check(step);
  Step record{step.time.value_or(0), 0, {}};
  Layout layout = step.layout;
  Channels channels(step.parts, workshop_.budget.slab);
  try
  {
    const auto count = static_cast<double>(step.parts.size());
    for (const std::size_t part : dropInvisible(step, layout))
    {
      const auto before = static_cast<double>(part);
      const PartTask task{step.parts[part], part, channels,
                          stretchOf(progress, before / count, (before + 1) / count)};
      record.parts.push_back(task.input.shape.isMesh() ? addMesh(task) : addGrid(task));
    }
  }
  catch (const BadMesh& cause)
  {
    refuse(cause.what());
  }
  std::erase_if(meshes_,
                [&](const auto& known) { return known.second.lastStep < manifest_.steps.size(); });
  record.layout = findOrAdd(manifest_.layouts, layout);
  manifest_.hasTime = step.time.has_value();
  manifest_.steps.push_back(std::move(record));
}

void IndexBuilder::commit()
{
  if (manifest_.fields.empty())
    throw Error(transaction_.directory().string() +
                ": the input has no field on a visible cell, so there is nothing to index.");
  transaction_.commit(manifest_);
}

} // namespace isoindex
