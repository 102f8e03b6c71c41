// What an index holds and where: the content of manifest.json.
#pragma once

#include "Kernels/Bounds.h"
#include "Kernels/BrickGrid.h"
#include "Kernels/GridView.h"
#include "Readers/Store/BlockCodec.h"
#include "Readers/Store/Field.h"
#include "Readers/Store/Layout.h"
#include "Readers/Store/Pages.h"

#include <optional>
#include <string>
#include <vector>

namespace isoindex
{

constexpr int formatVersion = 1;
constexpr std::uint64_t largestManifest = std::uint64_t{256} << 20;

enum class Structure : std::uint8_t
{
  IntervalTree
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
  Mesh ///< Unstructured.
};

/// A structured grid's samples and, but for a curvilinear one, their places.
struct GridShape
{
  GridKind kind = GridKind::Image;
  ImageGeometry image;                     ///< For other kinds, only its extent counts.
  std::array<std::vector<double>, 3> axes; ///< Of a rectilinear grid.

  bool operator==(const GridShape&) const = default;

  bool isMesh() const { return kind == GridKind::Mesh; }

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

  bool operator==(const MeshRecord&) const = default;
};

/// Cells cut into meta-cells. Any number of steps and parts may share one.
struct Grid : GridShape
{
  std::int64_t metaCellSize = 0; ///< Cells along a side. A mesh's have about its cube.
  MeshRecord mesh;

  bool operator==(const Grid&) const = default;

  BrickGrid bricks() const
  {
    return {image.dimensions, {metaCellSize, metaCellSize, metaCellSize}};
  }
  std::uint64_t metaCellCount() const
  {
    return isMesh() ? mesh.metaCells : product(bricks().counts());
  }
};

/// One component of one field, in one part at one step.
struct Channel
{
  ValueRange range; ///< Of its finite values.
  PageRegion table;
  PageRegion search;
};

struct PartField
{
  std::size_t field = 0;
  std::vector<Channel> channels; ///< The components and then, if there are several, the magnitude.
  std::vector<Channel> averages; ///< For a cell field, each of those at the points.
};

/// Where a part's points are.
struct Placement
{
  ScalarType type = ScalarType::Float32; ///< Of the input's coordinates.
  Bounds bounds;
  std::vector<PageRegion> coordinates; ///< Three block tables, for a curvilinear grid or a mesh.
};

/// One dataset: all of a step, or one of its blocks or pieces.
struct Part
{
  std::size_t grid = 0;
  Placement placement;
  std::vector<PartField> fields;

  /// The block table of a UInt8 channel, which has each cell's mark at its first sample. A mesh
  /// leaves marked cells out instead.
  std::optional<PageRegion> hidden;
};

struct Step
{
  double time = 0;
  std::size_t layout = 0;
  std::vector<Part> parts;
};

/// A channel, by its place in the manifest.
struct ChannelId
{
  std::size_t step = 0;
  std::size_t part = 0;
  std::size_t field = 0; ///< Among the part's.
  int component = 0;     ///< The field's number of components stands for the magnitude.
  bool averaged = false;
};

struct Manifest
{
  Structure structure = Structure::IntervalTree;
  Compression compression = Compression::Lz4;
  bool hasTime = false; ///< If not, there is one step, whose time means nothing.
  std::vector<FileRecord> files;
  std::vector<Grid> grids;
  std::vector<Field> fields;
  std::vector<Layout> layouts;
  std::vector<Step> steps; ///< At least one, by ascending time.

  /// The last step that is not after `time`, or else the first.
  std::size_t stepAt(double time) const
  {
    const auto after = std::ranges::upper_bound(steps, time, {}, &Step::time);
    return after == steps.begin() ? 0 : after - steps.begin() - 1;
  }

  const Part& part(const ChannelId& id) const { return steps[id.step].parts[id.part]; }
  const Field& field(const ChannelId& id) const { return fields[part(id).fields[id.field].field]; }
  const Channel& channel(const ChannelId& id) const
  {
    const PartField& stored = part(id).fields[id.field];
    return (id.averaged ? stored.averages : stored.channels)[id.component];
  }
};

} // namespace isoindex
