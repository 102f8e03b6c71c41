#include "Readers/Store/ManifestJson.h"

#include "Readers/Store/BlockTable.h"
#include "Readers/Store/Error.h"
#include "Readers/Store/FileNames.h"
#include "Readers/Store/JsonText.h"

#include <cmath>
#include <limits>

namespace isoindex
{
namespace
{

constexpr const char* formatName = "IsoIndex";
constexpr std::array structureNames{"IntervalTree"};
constexpr std::array compressionNames{"None", "LZ4", "Zstd"};
constexpr std::array typeNames{"int8",   "uint8", "int16",  "uint16",  "int32",
                               "uint32", "int64", "uint64", "float32", "float64"};

/// Whole numbers up to here are exact in any JSON reader.
constexpr std::int64_t largestNumber = std::int64_t{1} << 53;

Json toJson(const PageRegion& region)
{
  return {region.file, region.first, region.count};
}

Json toJson(const FileRecord& file)
{
  return {{"name", file.name}, {"size", file.size}};
}

Json toJson(const Grid& grid)
{
  return {{"kind", "image"},
          {"dimensions", grid.image.dimensions},
          {"first", grid.image.first},
          {"origin", grid.image.origin},
          {"spacing", grid.image.spacing},
          {"direction", grid.image.direction},
          {"metaCellSize", grid.metaCellSize}};
}

Json toJson(const Field& field)
{
  return {{"name", textToJson(field.name)},
          {"association", "points"},
          {"type", typeNames.at(static_cast<std::size_t>(field.type))},
          {"components", field.components}};
}

Json toJson(const Channel& channel)
{
  return {{"range", channel.range ? Json(*channel.range) : Json()},
          {"table", toJson(channel.table)},
          {"search", toJson(channel.search)}};
}

Json toJson(const StepField& stored);
Json toJson(const Step& step);

template <typename T>
Json toJson(const std::vector<T>& list)
{
  Json json = Json::array();
  for (const T& element : list)
    json.push_back(toJson(element));
  return json;
}

Json toJson(const StepField& stored)
{
  return {{"field", stored.field}, {"channels", toJson(stored.channels)}};
}

Json toJson(const Step& step)
{
  Json json{{"time", step.time}, {"grid", step.grid}, {"fields", toJson(step.fields)}};
  if (step.hidden)
    json["hidden"] = toJson(*step.hidden);
  return json;
}

void require(bool condition, const char* what)
{
  if (!condition)
    throw Damage(std::string(what) + " is not valid");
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

Grid readGrid(const Json& json)
{
  using Extent = std::numeric_limits<std::int32_t>;
  require(json.at("kind") == "image", "a grid's kind");
  Grid grid;
  double samples = 1;
  for (int axis = 0; axis < 3; ++axis)
  {
    const std::int64_t count =
        whole(json.at("dimensions").at(axis), 1, Extent::max(), "a dimension");
    grid.image.dimensions[axis] = count;
    grid.image.first[axis] =
        whole(json.at("first").at(axis), Extent::min(), Extent::max() - count + 1, "an extent");
    samples *= static_cast<double>(count);
  }
  require(samples <= static_cast<double>(largestNumber), "a grid's size");
  json.at("origin").get_to(grid.image.origin);
  json.at("spacing").get_to(grid.image.spacing);
  json.at("direction").get_to(grid.image.direction);
  grid.metaCellSize =
      whole(json.at("metaCellSize"), 1, BrickGrid::maxCellsPerSide, "the meta-cell size");
  return grid;
}

Field readField(const Json& json)
{
  require(json.at("association") == "points", "a field's association");
  return {textFromJson(json.at("name")), named<ScalarType>(json.at("type"), typeNames, "a type"),
          static_cast<int>(whole(json.at("components"), 1, std::numeric_limits<int>::max(),
                                 "a number of components"))};
}

PageRegion readRegion(const Json& json, const Manifest& manifest)
{
  const std::size_t file = indexInto(json.at(0), manifest.files, "a file number");
  const auto pages = static_cast<std::int64_t>(manifest.files[file].size / pageSize);
  const std::int64_t first = whole(json.at(1), 0, pages, "a page number");
  return {static_cast<std::uint32_t>(file), static_cast<std::uint64_t>(first),
          static_cast<std::uint64_t>(whole(json.at(2), 1, pages - first, "a number of pages"))};
}

Step readStep(const Json& json, const Manifest& manifest)
{
  Step step;
  step.time = json.at("time").get<double>();
  require(manifest.steps.empty() || manifest.steps.back().time < step.time, "the order of times");
  step.grid = indexInto(json.at("grid"), manifest.grids, "a grid number");

  // This ties a grid's size to bytes that really exist.
  const auto readTable = [&](const Json& region)
  {
    const PageRegion table = readRegion(region, manifest);
    require(table.count == blockTablePages(manifest.grids[step.grid].metaCellCount()),
            "a block table's size");
    return table;
  };
  for (const Json& field : json.at("fields"))
  {
    StepField& stored = step.fields.emplace_back();
    stored.field = indexInto(field.at("field"), manifest.fields, "a field number");
    for (const Json& channel : field.at("channels"))
    {
      stored.channels.push_back({std::nullopt, readTable(channel.at("table")),
                                 readRegion(channel.at("search"), manifest)});
      if (!channel.at("range").is_null())
        stored.channels.back().range = channel.at("range").get<std::array<double, 2>>();
    }
    require(std::ssize(stored.channels) == manifest.fields[stored.field].components,
            "a number of channels");
  }
  if (json.contains("hidden"))
    step.hidden = readTable(json.at("hidden"));
  return step;
}

Manifest readManifest(const Json& json)
{
  Manifest manifest;
  manifest.structure = named<Structure>(json.at("structure"), structureNames, "the structure");
  manifest.compression =
      named<Compression>(json.at("compression"), compressionNames, "the compression");
  manifest.hasTime = json.at("hasTime").get<bool>();
  for (const Json& file : json.at("files"))
    manifest.files.push_back(readFile(file));
  for (const Json& grid : json.at("grids"))
    manifest.grids.push_back(readGrid(grid));
  for (const Json& field : json.at("fields"))
    manifest.fields.push_back(readField(field));
  for (const Json& step : json.at("steps"))
    manifest.steps.push_back(readStep(step, manifest));
  require(!manifest.steps.empty(), "the list of steps");
  return manifest;
}

bool hasFormatName(const Json& json)
{
  return json.is_object() && json.contains("format") && json.at("format") == formatName;
}

} // namespace

std::string manifestToJson(const Manifest& manifest)
{
  Json json{{"format", formatName},
            {"version", formatVersion},
            {"structure", structureNames.at(static_cast<std::size_t>(manifest.structure))},
            {"compression", compressionNames.at(static_cast<std::size_t>(manifest.compression))},
            {"hasTime", manifest.hasTime},
            {"files", toJson(manifest.files)},
            {"grids", toJson(manifest.grids)},
            {"fields", toJson(manifest.fields)},
            {"steps", toJson(manifest.steps)}};
  const std::string checksum = contentChecksum(json);
  json["checksum"] = checksum;
  return printByLine(json);
}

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
      throw Damage("checksum mismatch");
    return readManifest(json);
  }
  catch (const Json::exception&)
  {
    throw Damage("an entry is missing or has the wrong type");
  }
}

bool claimsToBeManifest(std::string_view text)
{
  try
  {
    return hasFormatName(parseJson(text));
  }
  catch (const Damage&)
  {
    return false;
  }
}

} // namespace isoindex
