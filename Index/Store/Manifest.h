// What an index holds and where: the content of manifest.json, and that of each step.
#pragma once

#include "Index/Store/BlockCodec.h"
#include "Index/Store/Field.h"
#include "Index/Store/Fingerprint.h"
#include "Index/Store/Layout.h"
#include "Index/Store/Pages.h"
#include "Index/Store/TimeRule.h"
#include "Kernels/Amr/Hierarchy.h"
#include "Kernels/Core/Bounds.h"
#include "Kernels/Core/BrickGrid.h"
#include "Kernels/Core/GridView.h"
#include "Kernels/Core/VectorGradient.h"

#include <optional>
#include <string>
#include <vector>

namespace isoindex
{

constexpr int formatVersion = 4;
constexpr std::uint64_t largestManifest = std::uint64_t{256} << 20;

/// The settings that an index was built with. Appended steps use the same.
struct Settings
{
  Structure structure = Structure::Auto;
  std::int64_t metaCellSize = 0; ///< Zero chooses one for each grid.
  Compression compression = Compression::Packed;
  std::vector<std::string> fields{}; ///< Empty means all.

  /// The time tree's threshold, as a Manhattan distance. If it is negative, one is derived from
  /// each field.
  double collapseThreshold = -1;

  /// In a mesh's octree, a node with more meta-cells than this is subdivided.
  std::int64_t subdivisionThreshold = 8;
  static constexpr std::int64_t largestSubdivisionThreshold = 1 << 16;

  std::vector<double> fillValues{}; ///< They were stored as NaN.

  TimeRule timeRule = TimeRule::Previous;

  std::vector<Derived> derived{};
  std::vector<std::string> velocity{}; ///< A vector, three scalars, or none for the default.

  /// Fields that were added later. An append stores them too, if its input has them.
  std::vector<std::string> addedFields{};

  bool weldsBlocks = false;
};

struct FileRecord
{
  std::string name;
  std::uint64_t size = 0;
};

enum class GridKind : std::uint8_t
{
  Image,
  Rectilinear,
  Curvilinear,
  Mesh, ///< Unstructured.
  Amr
};

/// A structured grid's extent and, unless it is curvilinear, its coordinates.
struct GridShape
{
  GridKind kind = GridKind::Image;
  ImageGeometry image; ///< For grids other than images, only the extent is used.
  std::array<std::vector<double>, 3> axes; ///< Of a rectilinear grid.

  bool operator==(const GridShape&) const = default;

  bool isMesh() const { return kind == GridKind::Mesh; }
  bool isAmr() const { return kind == GridKind::Amr; }
  bool isStructured() const { return !isMesh() && !isAmr(); }

  /// Whether VTK calls its cells voxels or pixels.
  bool isAxisAligned() const
  {
    return kind != GridKind::Curvilinear && image.direction == ImageGeometry().direction;
  }
};

struct MeshRecord
{
  std::uint64_t points = 0;
  std::uint64_t cells = 0;
  std::uint64_t metaCells = 0;
  PageRegion sizes;    ///< `MetaCellSizes`, in the order of the ids.
  PageRegion topology; ///< A block table.
  Fingerprint plan{};  ///< A hash of the meta-cells' cells and points.

  bool operator==(const MeshRecord&) const = default;
};

struct AmrRecord
{
  AmrLevels levels;
  std::uint64_t cells = 0; ///< Of all levels.
  std::uint64_t points = 0;
  std::uint64_t boxes = 0;
  std::uint64_t bricks = 0;
  PageRegion boxTable{};   ///< An `AmrBox` for each.
  PageRegion brickTable{}; ///< An `AmrBrick` for each, in the order of the ids.
  Fingerprint hash{};      ///< Of the levels and both tables.
};

/// A grid, mesh or AMR hierarchy and its division into meta-cells. Any number of steps and parts
/// may share one.
struct Grid : GridShape
{
  std::int64_t metaCellSize =
      0; ///< Cells along a side. A mesh's meta-cell has about the cube of this.
  MeshRecord mesh;
  PageRegion octree{};  ///< The shape that the T-BON and the PTOT have at all steps.
  bool isTiled = false; ///< Whether its blocks are those of `TiledBlock.h`.

  /// How many coarse levels each channel has. Their block tables follow the channel's own.
  int coarseLevels = 0;

  AmrRecord amr{};
  static constexpr int mostCoarseLevels = 2;

  /// Level 0 has all samples, and each further one every fourth of the level before.
  static std::int64_t strideOfLevel(int level) { return std::int64_t{1} << 2 * level; }

  BrickGrid bricks() const
  {
    return {image.dimensions, {metaCellSize, metaCellSize, metaCellSize}};
  }
  std::uint64_t metaCellCount() const
  {
    return isMesh() ? mesh.metaCells : isAmr() ? amr.bricks : product(bricks().counts());
  }
};

/// The pages of a channel's search structure. Each structure uses only some of the members.
struct SearchPages
{
  PageRegion tree; ///< An interval tree, a time tree or a PTOT. In a draft, the meta-intervals.
  std::uint64_t slot = 0; ///< This step's index among the steps that share `tree`.
  PageRegion extremes{};  ///< The value range of each node of the grid's octree.
};

/// One component of one field, in one part at one step.
struct Channel
{
  ValueRange range; ///< Of its finite values.
  PageRegion table;
  SearchPages search;
  bool isFinite = false; ///< Whether it is known to have no NaN and no infinity.
  PageRegion profiles{}; ///< A `TriangleProfile` for each meta-cell, if the channel has them.
  PageRegion skeleton{}; ///< A block table, if the channel has one. See `Skeleton.h`.
};

struct PartField
{
  std::size_t field = 0;
  std::vector<Channel> channels; ///< The components and then, if there are several, the magnitude.
  std::vector<Channel> averages; ///< For a cell field, the same at the points. AMR data has none.
  std::uint8_t roles = 0;        ///< As in `Field`.
};

/// The coordinates of a part's points.
struct Placement
{
  ScalarType type = ScalarType::Float32; ///< Of the input's coordinates.
  Bounds bounds;
  std::vector<PageRegion> coordinates; ///< Three block tables, for a curvilinear grid or a mesh.
  Fingerprint points{};                ///< A hash of those coordinates.
};

/// One dataset: all of a step, or one of its blocks or pieces.
struct Part
{
  std::size_t grid = 0;
  Placement placement;
  std::vector<PartField> fields;

  /// The block table of a UInt8 channel with each cell's ghost flags, at the cell's first sample. A
  /// mesh omits flagged cells instead.
  std::optional<PageRegion> hidden;

  FieldData fieldData{};
  bool isPolyData = false; ///< Whether the mesh came from a vtkPolyData.
};

struct Step
{
  double time = 0;
  std::size_t layout = 0;
  PageRegion content; ///< Its `StepContent` as JSON, so that opening an index need not read it.
};

/// Identifies a channel by its indices in the manifest.
struct ChannelId
{
  std::size_t step = 0;
  std::size_t part = 0;
  std::size_t field = 0; ///< An index into the part's fields.
  int component = 0;     ///< One past the last component means the magnitude.
  bool averaged = false;
};

/// The table of costs for one scalar, summed over all parts of a step.
struct CostPages
{
  std::size_t field = 0;
  int component = 0;
  PageRegion rows;
};

struct StepContent
{
  Fingerprint probe{}; ///< A hash of some values, by which an append recognises the step.
  std::vector<Part> parts;
  std::vector<CostPages> costs;
  FieldData fieldData;            ///< Of the root, if that is a collection of blocks.
  std::vector<std::string> texts; ///< Every string that a field of text has.

  const PartField& field(const ChannelId& id) const { return parts[id.part].fields[id.field]; }
  const Channel& channel(const ChannelId& id) const
  {
    return (id.averaged ? field(id).averages : field(id).channels)[id.component];
  }
};

/// Over all search structures.
struct SearchTotals
{
  std::uint64_t metaIntervals = 0;
  std::uint64_t storedIntervals = 0; ///< Fewer, where the time tree collapsed them.
  std::uint64_t bytes = 0;
};

struct Manifest
{
  int version = formatVersion;
  Settings settings;
  SearchTotals totals;
  bool hasTime = false; ///< If not, there is one step, whose time means nothing.
  std::vector<FileRecord> files;
  std::vector<Grid> grids;
  std::vector<Field> fields;
  std::vector<Layout> layouts;
  std::vector<Step> steps; ///< At least one, by ascending time.

  PageRegion sources{}; ///< The files that it was built from, as JSON.

  /// The number of steps at the end that have no search structure yet. It is zero except in a
  /// checkpoint.
  std::size_t draftSteps = 0;

  /// A part's fields, with the roles that they have there.
  std::vector<Field> fieldsOf(const Part& part) const
  {
    std::vector<Field> own;
    own.reserve(part.fields.size());
    for (const PartField& stored : part.fields)
      own.emplace_back(fields[stored.field]).roles = stored.roles;
    return own;
  }

  std::vector<double> times() const
  {
    std::vector<double> all(steps.size());
    std::ranges::transform(steps, all.begin(), &Step::time);
    return all;
  }

  std::size_t stepAt(double time) const
  {
    const std::size_t after =
        std::ranges::upper_bound(steps, time, {}, &Step::time) - steps.begin();
    if (after == 0 || after == steps.size())
      return after == 0 ? 0 : after - 1;
    return takesLaterStep(settings.timeRule, steps[after - 1].time, steps[after].time, time)
               ? after
               : after - 1;
  }
};

/// Returns the value's index in the list, and appends the value first if it is missing.
template <typename T>
std::size_t findOrAdd(std::vector<T>& list, const T& value)
{
  const std::size_t index = std::ranges::find(list, value) - list.begin();
  if (index == list.size())
    list.push_back(value);
  return index;
}

} // namespace isoindex
