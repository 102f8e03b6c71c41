#include "Index/Store/ManifestJson.h"

#include "Index/Store/BlockTable.h"
#include "Index/Store/Error.h"
#include "Index/Store/FileNames.h"
#include "Index/Store/JsonText.h"
#include "Index/Store/ManifestNames.h"
#include "Index/Store/Topology.h"
#include "Index/Store/TriangleProfile.h"

#include <cmath>
#include <limits>
#include <set>

namespace isoindex
{
namespace
{

/// Whole numbers up to here are exact in any JSON reader.
constexpr std::int64_t largestNumber = std::int64_t{1} << 53;

void require(bool condition, const char* what)
{
  if (!condition)
    throw CorruptData(std::string(what) + " is not valid");
}

std::int64_t whole(const Json& value, std::int64_t least, std::int64_t most, const char* what)
{
  const double number = value.get<double>();
  require(number >= static_cast<double>(least) && number <= static_cast<double>(most) &&
              number == std::floor(number),
          what);
  return static_cast<std::int64_t>(number);
}

template <typename T>
std::size_t indexInto(const Json& value, const std::vector<T>& list, const char* what)
{
  return whole(value, 0, std::ssize(list) - 1, what);
}

template <typename Enum, std::size_t Count>
Enum named(const Json& value, const std::array<const char*, Count>& names, const char* what)
{
  const auto found = std::ranges::find(names, value.get<std::string>());
  require(found != names.end(), what);
  return static_cast<Enum>(found - names.begin());
}

FileRecord readFile(const Json& json)
{
  FileRecord file{json.at("name").get<std::string>(),
                  static_cast<std::uint64_t>(whole(json.at("size"), 0, largestNumber, "a size"))};
  require(isTaggedName(file.name), "a file name");
  return file;
}

/// From three numbers of a list, which start at `at`.
PageRegion readRegion(const Json& json, const Manifest& manifest, std::size_t at = 0)
{
  const std::size_t file = indexInto(json.at(at), manifest.files, "a file number");
  const auto pages = static_cast<std::int64_t>(manifest.files[file].size / pageSize);
  const std::int64_t first = whole(json.at(at + 1), 0, pages, "a page number");
  PageRegion region{
      static_cast<std::uint32_t>(file), static_cast<std::uint64_t>(first),
      static_cast<std::uint64_t>(whole(json.at(at + 2), 1, pages - first, "a number of pages"))};
  if (json.size() > at + 3)
  {
    require(region.count == 1, "a shared page");
    constexpr auto room = static_cast<std::int64_t>(pageContent);
    region.offset = whole(json.at(at + 3), 0, room - 1, "an offset in a page");
    region.bytes = whole(json.at(at + 4), 1, room - region.offset, "a size in a page");
  }
  return region;
}

PageRegion readRegionIfAny(const Json& object, const char* key, const Manifest& manifest)
{
  return object.contains(key) ? readRegion(object.at(key), manifest) : PageRegion();
}

Fingerprint readFingerprint(const Json& json)
{
  std::array<std::uint32_t, 4> words{};
  for (std::size_t word = 0; word < words.size(); ++word)
    words[word] =
        whole(json.at(word), 0, std::numeric_limits<std::uint32_t>::max(), "a fingerprint");
  return std::bit_cast<Fingerprint>(words);
}

/// Checks a grid's size against the pages that its table really has.
template <typename Record = BlockEntry>
PageRegion readTable(const Json& json, const Grid& grid, const Manifest& manifest,
                     std::uint64_t tables = 1)
{
  const PageRegion table = readRegion(json, manifest);
  require(table.count == tables * tablePages<Record>(grid.metaCellCount()), "a table's size");
  return table;
}

/// A channel's block table, followed by those of its coarse levels.
PageRegion readBlockTables(const Json& json, const Grid& grid, const Manifest& manifest)
{
  return readTable(json, grid, manifest, 1 + grid.coarseLevels);
}

std::vector<std::string> readNames(const Json& list)
{
  std::vector<std::string> names;
  for (const Json& name : list)
    names.push_back(textFromJson(name));
  return names;
}

ValueRange readRange(const Json& json)
{
  return json.is_null() ? ValueRange()
                        : ValueRange{json.at(0).get<double>(), json.at(1).get<double>()};
}

void readExtent(const Json& json, ImageGeometry& image)
{
  using Extent = std::numeric_limits<std::int32_t>;
  double samples = 1;
  for (int axis = 0; axis < 3; ++axis)
  {
    const std::int64_t count =
        whole(json.at("dimensions").at(axis), 1, Extent::max(), "a dimension");
    image.dimensions[axis] = count;
    image.first[axis] =
        whole(json.at("first").at(axis), Extent::min(), Extent::max() - count + 1, "an extent");
    samples *= static_cast<double>(count);
  }
  require(samples <= static_cast<double>(largestNumber), "a grid's size");
}

/// `AmrHierarchy` checks the rest when the tables are read.
AmrRecord readAmr(const Json& json, const Manifest& manifest)
{
  AmrRecord amr;
  json.at("origin").get_to(amr.levels.origin);
  json.at("spacing").get_to(amr.levels.spacing);
  for (const Json& ratios : json.at("ratios"))
  {
    Index3& own = amr.levels.ratios.emplace_back();
    for (int axis = 0; axis < 3; ++axis)
      own[axis] = whole(ratios.at(axis), 1, AmrLevels::largestIndex, "a ratio of levels");
  }
  require(!amr.levels.ratios.empty() && amr.levels.ratios.size() <= AmrLevels::most,
          "a number of levels");
  amr.levels.flatAxis = static_cast<int>(whole(json.at("flatAxis"), -1, 2, "an axis"));
  amr.levels.isOverlapping = json.at("overlapping").get<bool>();
  amr.cells = whole(json.at("cells"), 1, largestNumber, "a number of cells");
  amr.points = whole(json.at("points"), 1, largestNumber, "a number of points");
  constexpr std::int64_t most = std::numeric_limits<std::int32_t>::max();
  amr.boxes = whole(json.at("boxes"), 1, most, "a number of boxes");
  amr.bricks = whole(json.at("metaCells"), 1, most, "a number of meta-cells");
  amr.boxTable = readRegion(json.at("boxTable"), manifest);
  amr.brickTable = readRegion(json.at("brickTable"), manifest);
  require(amr.boxTable.count == tablePages<AmrBox>(amr.boxes) &&
              amr.brickTable.count == tablePages<AmrBrick>(amr.bricks),
          "a table's size");
  amr.hash = readFingerprint(json.at("plan"));
  return amr;
}

Grid readGrid(const Json& json, const Manifest& manifest)
{
  Grid grid;
  grid.kind = named<GridKind>(json.at("kind"), gridKindNames, "a grid's kind");
  grid.metaCellSize =
      whole(json.at("metaCellSize"), 1, BrickGrid::maxCellsPerSide, "the meta-cell size");
  grid.octree = readRegionIfAny(json, "octree", manifest);
  if (grid.isMesh())
  {
    grid.mesh.points = whole(json.at("points"), 1, largestNumber, "a number of points");
    grid.mesh.cells = whole(json.at("cells"), 1, largestNumber, "a number of cells");
    grid.mesh.metaCells = whole(json.at("metaCells"), 1, largestNumber, "a number of meta-cells");
    grid.mesh.sizes = readTable<MetaCellSizes>(json.at("sizes"), grid, manifest);
    grid.mesh.topology = readTable(json.at("topology"), grid, manifest);
    grid.mesh.plan = readFingerprint(json.at("plan"));
    return grid;
  }
  if (grid.isAmr())
  {
    grid.amr = readAmr(json, manifest);
    return grid;
  }
  readExtent(json, grid.image);
  grid.isTiled = json.value("tiled", false);
  require(!grid.isTiled || grid.image.isVolume(), "a tiled grid's size");
  grid.coarseLevels = static_cast<int>(
      whole(json.value("coarseLevels", Json(0)), 0, Grid::mostCoarseLevels, "a number of levels"));
  if (grid.kind == GridKind::Image)
  {
    json.at("origin").get_to(grid.image.origin);
    json.at("spacing").get_to(grid.image.spacing);
    json.at("direction").get_to(grid.image.direction);
  }
  for (int axis = 0; grid.kind == GridKind::Rectilinear && axis < 3; ++axis)
  {
    json.at("axes").at(axis).get_to(grid.axes[axis]);
    require(std::ssize(grid.axes[axis]) == grid.image.dimensions[axis], "the length of an axis");
  }
  return grid;
}

Field readField(const Json& json)
{
  Field field{textFromJson(json.at("name")),
              named<ScalarType>(json.at("type"), typeNames, "a type"),
              static_cast<int>(whole(json.at("components"), 1, std::numeric_limits<int>::max() - 1,
                                     "a number of components")),
              named<Association>(json.at("association"), associationNames, "an association")};
  field.componentNames = readNames(json.value("componentNames", Json::array()));
  require(field.componentNames.empty() || std::ssize(field.componentNames) == field.components,
          "a number of components' names");
  field.isText = json.value("text", false);
  require(!field.isText || field.type == ScalarType::UInt64, "the type of a field of text");
  return field;
}

std::uint8_t readRoles(const Json& json)
{
  Field field;
  for (const Json& role : json.value("roles", Json::array()))
    field.add(named<FieldRole>(role, roleNames, "a role"));
  return field.roles;
}

FieldData readFieldData(const Json& owner)
{
  FieldData arrays;
  for (const Json& json : owner.value("fieldData", Json::array()))
  {
    DataArray& array =
        arrays.emplace_back(DataArray{readField(json), textFromJson(json.at("bytes"))});
    array.field.roles = readRoles(json);
    require(array.bytes.size() % (byteSize(array.field.type) * array.field.components) == 0,
            "the size of an array");
  }
  return arrays;
}

Layout readLayout(const Json& json)
{
  using Kind = LayoutNode::Kind;
  Layout layout{{}, textFromJson(json.value("assembly", Json("")))};
  std::vector<LayoutNode> open{
      {Kind::MultiBlock,
       {},
       1}}; // The open nodes, each with the number of children still expected.
  for (const Json& entry : json.at("nodes"))
  {
    LayoutNode& node = layout.nodes.emplace_back();
    node.kind = named<Kind>(entry.at("kind"), nodeKindNames, "a block's kind");
    if (entry.contains("name"))
      node.name = textFromJson(entry.at("name"));
    if (!node.isLeaf())
      node.children = whole(entry.at("children"), 0, largestNumber, "a number of blocks");

    require(!open.empty() && open.size() <= Layout::deepest, "the tree of blocks");
    LayoutNode& parent = open.back();
    require(parent.holdsPieces()
                ? node.isLeaf()
                : parent.kind != Kind::Collection || node.kind == Kind::Partitioned,
            "a block's kind");
    --parent.children;
    open.push_back(node);
    while (!open.empty() && open.back().children == 0)
      open.pop_back();
  }
  require(open.empty(), "the tree of blocks");
  return layout;
}

Channel readChannel(const Json& json, const Grid& grid, const Manifest& manifest)
{
  Channel channel{
      readRange(json.at("range")),
      readBlockTables(json.at("table"), grid, manifest),
      {readRegionIfAny(json, "tree", manifest),
       static_cast<std::uint64_t>(whole(json.value("slot", Json(0)), 0, largestNumber, "a slot")),
       readRegionIfAny(json, "extremes", manifest)},
      json.value("finite", false)};
  if (json.contains("profiles"))
    channel.profiles = readTable<TriangleProfile>(json.at("profiles"), grid, manifest);
  if (json.contains("skeleton") && grid.isStructured())
    channel.skeleton = readTable(json.at("skeleton"), grid, manifest);
  return channel;
}

PartField readPartField(const Json& json, const Grid& grid, const Manifest& manifest)
{
  const std::size_t number = indexInto(json.at("field"), manifest.fields, "a field number");
  const Field& field = manifest.fields[number];
  const auto readChannels = [&](const Json& list)
  {
    std::vector<Channel> channels;
    for (const Json& channel : list)
      channels.push_back(readChannel(channel, grid, manifest));
    require(std::ssize(channels) == field.channelCount(), "a number of channels");
    return channels;
  };
  return {number, readChannels(json.at("channels")),
          field.atCells() && !grid.isAmr() ? readChannels(json.at("averages"))
                                           : std::vector<Channel>(),
          readRoles(json)};
}

Part readPart(const Json& json, const Manifest& manifest)
{
  Part part;
  part.grid = indexInto(json.at("grid"), manifest.grids, "a grid number");
  const Grid& grid = manifest.grids[part.grid];
  Placement& placement = part.placement;
  placement.type = named<ScalarType>(json.at("coordinateType"), typeNames, "a type");
  require(placement.type >= ScalarType::Float32, "the coordinates' type");
  for (int axis = 0; axis < 3; ++axis)
  {
    placement.bounds.axes[axis] = readRange(json.at("bounds").at(axis));
    if (grid.isMesh() || grid.kind == GridKind::Curvilinear)
      placement.coordinates.push_back(
          readBlockTables(json.at("coordinates").at(axis), grid, manifest));
  }
  if (!placement.coordinates.empty())
    placement.points = readFingerprint(json.at("points"));
  for (const Json& field : json.at("fields"))
    part.fields.push_back(readPartField(field, grid, manifest));
  if (json.contains("hidden") && !grid.isMesh())
    part.hidden = readBlockTables(json.at("hidden"), grid, manifest);
  part.isPolyData = grid.isMesh() && json.value("polyData", false);
  part.fieldData = readFieldData(json);
  return part;
}

StepContent readContent(const Json& json, const Manifest& manifest, const Layout& layout)
{
  StepContent content;
  content.probe = readFingerprint(json.at("probe"));
  content.fieldData = readFieldData(json);
  for (const Json& text : json.value("texts", Json::array()))
    content.texts.push_back(textFromJson(text));
  for (const Json& part : json.at("parts"))
    content.parts.push_back(readPart(part, manifest));
  require(std::ranges::count(layout.nodes, LayoutNode::Kind::Part, &LayoutNode::kind) ==
              std::ssize(content.parts),
          "a number of parts");
  for (const Json& entry : json.at("costs"))
  {
    CostPages& costs = content.costs.emplace_back();
    costs.field = indexInto(entry.at("field"), manifest.fields, "a field number");
    costs.component = static_cast<int>(whole(
        entry.at("component"), 0, manifest.fields[costs.field].channelCount() - 1, "a component"));
    costs.rows = readRegion(entry.at("rows"), manifest);
  }
  return content;
}

Step readStep(const Json& json, const Manifest& manifest)
{
  const double time = json.at(0).get<double>();
  require(manifest.steps.empty() || manifest.steps.back().time < time, "the order of times");
  return {time, indexInto(json.at(1), manifest.layouts, "a layout number"),
          readRegion(json, manifest, 2)};
}

Settings readSettings(const Json& json)
{
  Settings settings;
  settings.structure = named<Structure>(json.at("structure"), structureNames, "the structure");
  settings.metaCellSize =
      whole(json.at("metaCellSize"), 0, BrickGrid::maxCellsPerSide, "the meta-cell size");
  settings.compression =
      named<Compression>(json.at("compression"), compressionNames, "the compression");
  settings.fields = readNames(json.at("fields"));
  settings.collapseThreshold = json.at("collapseThreshold").get<double>();
  settings.subdivisionThreshold = whole(json.at("subdivisionThreshold"), 1,
                                        Settings::largestSubdivisionThreshold, "a threshold");
  json.value("fillValues", Json::array()).get_to(settings.fillValues);
  settings.timeRule = named<TimeRule>(json.value("timeRule", Json("previous")), timeRuleNames,
                                      "the rule for times");
  for (const Json& name : json.value("derived", Json::array()))
    settings.derived.push_back(named<Derived>(name, derivedNames, "a derived field"));
  settings.velocity = readNames(json.value("velocity", Json::array()));
  settings.addedFields = readNames(json.value("addedFields", Json::array()));
  settings.weldsBlocks = json.value("weldBlocks", false);
  return settings;
}

SearchTotals readTotals(const Json& json)
{
  const auto total = [&](const char* key)
  { return static_cast<std::uint64_t>(whole(json.at(key), 0, largestNumber, "a total")); };
  return {total("metaIntervals"), total("storedIntervals"), total("bytes")};
}

Manifest readManifest(const Json& json)
{
  Manifest manifest;
  manifest.settings = readSettings(json.at("settings"));
  manifest.totals = readTotals(json.at("search"));
  manifest.hasTime = json.at("hasTime").get<bool>();
  std::set<std::string> names;
  for (const Json& file : json.at("files"))
    require(names.insert(manifest.files.emplace_back(readFile(file)).name).second,
            "the list of files");
  for (const Json& grid : json.at("grids"))
    manifest.grids.push_back(readGrid(grid, manifest));
  // Every component has a table of at least one entry. This bounds the memory that readers allocate
  // per component.
  std::uint64_t entries = 0;
  for (const FileRecord& file : manifest.files)
    entries += file.size / sizeof(BlockEntry);
  for (const Json& field : json.at("fields"))
  {
    const auto components =
        static_cast<std::uint64_t>(manifest.fields.emplace_back(readField(field)).components);
    require(components <= entries, "a number of components");
    entries -= components;
  }
  manifest.sources = readRegionIfAny(json, "sources", manifest);
  for (const Json& layout : json.at("layouts"))
  {
    manifest.layouts.push_back(readLayout(layout));
    require(manifest.layouts.back().hasRootOf(manifest.layouts.front()), "a layout's root");
  }
  for (const Json& step : json.at("steps"))
    manifest.steps.push_back(readStep(step, manifest));
  require(!manifest.steps.empty(), "the list of steps");
  manifest.draftSteps = whole(json.value("draftSteps", Json(0)), 0, std::ssize(manifest.steps),
                              "the number of drafts");
  require(manifest.settings.structure != Structure::Auto ||
              manifest.draftSteps == manifest.steps.size(),
          "the structure");
  return manifest;
}

bool hasFormatName(const Json& json)
{
  return json.is_object() && json.contains("format") && json.at("format") == formatName;
}

} // namespace

Manifest manifestFromJson(std::string_view text)
{
  Json json = parseJson(text);
  if (!hasFormatName(json))
    throw ForeignManifest("is not an index: its manifest.json belongs to something else.");
  try
  {
    const std::int64_t version = whole(json.at("version"), 1, largestNumber, "the version");
    if (version > formatVersion)
      throw ForeignManifest("has format version " + std::to_string(version) +
                            ", and this IsoIndex reads up to version " +
                            std::to_string(formatVersion) + ". Upgrade IsoIndex.");
    const auto checksum = json.at("checksum").get<std::string>();
    json.erase("checksum");
    if (checksum != contentChecksum(json))
      throw CorruptData("checksum mismatch");
    Manifest manifest = readManifest(json);
    manifest.version = static_cast<int>(version);
    return manifest;
  }
  catch (const Json::exception&)
  {
    throw CorruptData("an entry is missing or has the wrong type");
  }
}

StepContent stepFromJson(std::string_view text, const Manifest& manifest, std::size_t step)
{
  const Json json = parseJson(text);
  try
  {
    return readContent(json, manifest, manifest.layouts[manifest.steps[step].layout]);
  }
  catch (const Json::exception&)
  {
    throw CorruptData("an entry is missing or has the wrong type");
  }
}

bool claimsToBeManifest(std::string_view text)
{
  try
  {
    return hasFormatName(parseJson(text));
  }
  catch (const CorruptData&)
  {
    return false;
  }
}

} // namespace isoindex
