#include "Index/Store/ManifestJson.h"

#include "Index/Store/JsonText.h"
#include "Index/Store/ManifestNames.h"

namespace isoindex
{
namespace
{

template <typename Enum, std::size_t Count>
const char* nameOf(Enum value, const std::array<const char*, Count>& names)
{
  return names.at(static_cast<std::size_t>(value));
}

Json toJson(const std::string& text)
{
  return textToJson(text);
}

Json toJson(const PageRegion& region)
{
  if (region.isShared())
    return {region.file, region.first, region.count, region.offset, region.bytes};
  return {region.file, region.first, region.count};
}

Json toJson(const ValueRange& range)
{
  return range.isEmpty() ? Json() : Json{range.low, range.high};
}

Json toJson(const Fingerprint& print)
{
  return std::bit_cast<std::array<std::uint32_t, 4>>(print);
}

Json toJson(const FileRecord& file)
{
  return {{"name", file.name}, {"size", file.size}};
}

Json toJson(const Channel& channel)
{
  Json json{{"range", toJson(channel.range)}, {"table", toJson(channel.table)}};
  if (channel.profiles.count > 0)
    json["profiles"] = toJson(channel.profiles);
  if (channel.skeleton.count > 0)
    json["skeleton"] = toJson(channel.skeleton);
  if (channel.isFinite)
    json["finite"] = true;
  if (channel.search.tree.count > 0)
    json["tree"] = toJson(channel.search.tree);
  if (channel.search.slot > 0)
    json["slot"] = channel.search.slot;
  if (channel.search.extremes.count > 0)
    json["extremes"] = toJson(channel.search.extremes);
  return json;
}

Json toJson(const CostPages& costs)
{
  return {{"field", costs.field}, {"component", costs.component}, {"rows", toJson(costs.rows)}};
}

Json toJson(const LayoutNode& node)
{
  Json json{{"kind", nameOf(node.kind, nodeKindNames)}};
  if (node.name)
    json["name"] = toJson(*node.name);
  if (!node.isLeaf())
    json["children"] = node.children;
  return json;
}

Json toJson(const AmrRecord& amr)
{
  return {{"origin", amr.levels.origin},
          {"spacing", amr.levels.spacing},
          {"ratios", amr.levels.ratios},
          {"flatAxis", amr.levels.flatAxis},
          {"overlapping", amr.levels.isOverlapping},
          {"cells", amr.cells},
          {"points", amr.points},
          {"boxes", amr.boxes},
          {"metaCells", amr.bricks},
          {"boxTable", toJson(amr.boxTable)},
          {"brickTable", toJson(amr.brickTable)},
          {"plan", toJson(amr.hash)}};
}

Json toJson(const Grid& grid)
{
  Json json{{"kind", nameOf(grid.kind, gridKindNames)}, {"metaCellSize", grid.metaCellSize}};
  if (grid.isMesh())
    json.update({{"points", grid.mesh.points},
                 {"cells", grid.mesh.cells},
                 {"metaCells", grid.mesh.metaCells},
                 {"sizes", toJson(grid.mesh.sizes)},
                 {"topology", toJson(grid.mesh.topology)},
                 {"plan", toJson(grid.mesh.plan)}});
  else if (grid.isAmr())
    json.update(toJson(grid.amr));
  else
    json.update({{"dimensions", grid.image.dimensions}, {"first", grid.image.first}});
  if (grid.kind == GridKind::Image)
    json.update({{"origin", grid.image.origin},
                 {"spacing", grid.image.spacing},
                 {"direction", grid.image.direction}});
  if (grid.kind == GridKind::Rectilinear)
    json["axes"] = grid.axes;
  if (grid.isTiled)
    json["tiled"] = true;
  if (grid.coarseLevels > 0)
    json["coarseLevels"] = grid.coarseLevels;
  if (grid.octree.count > 0)
    json["octree"] = toJson(grid.octree);
  return json;
}

Json toJson(Derived derived)
{
  return nameOf(derived, derivedNames);
}

Json toJson(const Field& field);
Json toJson(const DataArray& array);
Json toJson(const Layout& layout);
Json toJson(const PartField& stored);
Json toJson(const Part& part);
Json toJson(const Step& step);

template <typename List>
Json listToJson(const List& list)
{
  Json json = Json::array();
  for (const auto& element : list)
    json.push_back(toJson(element));
  return json;
}

Json toJson(const Field& field)
{
  Json json{{"name", toJson(field.name)},
            {"association", nameOf(field.association, associationNames)},
            {"type", nameOf(field.type, typeNames)},
            {"components", field.components}};
  if (!field.componentNames.empty())
    json["componentNames"] = listToJson(field.componentNames);
  if (field.isText)
    json["text"] = true;
  return json;
}

void addRoles(std::uint8_t roles, Json& json)
{
  for (std::size_t role = 0; role < roleNames.size(); ++role)
    if ((roles >> role & 1) != 0)
      json["roles"].push_back(roleNames[role]);
}

Json toJson(const DataArray& array)
{
  Json json = toJson(array.field);
  addRoles(array.field.roles, json);
  json["bytes"] = toJson(array.bytes);
  return json;
}

Json toJson(const Layout& layout)
{
  Json json{{"nodes", listToJson(layout.nodes)}};
  if (!layout.assembly.empty())
    json["assembly"] = toJson(layout.assembly);
  return json;
}

Json toJson(const PartField& stored)
{
  Json json{{"field", stored.field}, {"channels", listToJson(stored.channels)}};
  if (!stored.averages.empty())
    json["averages"] = listToJson(stored.averages);
  addRoles(stored.roles, json);
  return json;
}

Json toJson(const Part& part)
{
  Json json{{"grid", part.grid},
            {"coordinateType", nameOf(part.placement.type, typeNames)},
            {"bounds", listToJson(part.placement.bounds.axes)}};
  if (!part.placement.coordinates.empty())
    json.update({{"coordinates", listToJson(part.placement.coordinates)},
                 {"points", toJson(part.placement.points)}});
  json["fields"] = listToJson(part.fields);
  if (part.hidden)
    json["hidden"] = toJson(*part.hidden);
  if (part.isPolyData)
    json["polyData"] = true;
  if (!part.fieldData.empty())
    json["fieldData"] = listToJson(part.fieldData);
  return json;
}

Json toJson(const Step& step)
{
  return {step.time, step.layout, step.content.file, step.content.first, step.content.count};
}

Json toJson(const Settings& settings)
{
  return {{"structure", nameOf(settings.structure, structureNames)},
          {"metaCellSize", settings.metaCellSize},
          {"compression", nameOf(settings.compression, compressionNames)},
          {"fields", listToJson(settings.fields)},
          {"collapseThreshold", settings.collapseThreshold},
          {"subdivisionThreshold", settings.subdivisionThreshold},
          {"fillValues", settings.fillValues},
          {"timeRule", nameOf(settings.timeRule, timeRuleNames)},
          {"derived", listToJson(settings.derived)},
          {"velocity", listToJson(settings.velocity)},
          {"addedFields", listToJson(settings.addedFields)},
          {"weldBlocks", settings.weldsBlocks}};
}

Json toJson(const SearchTotals& totals)
{
  return {{"metaIntervals", totals.metaIntervals},
          {"storedIntervals", totals.storedIntervals},
          {"bytes", totals.bytes}};
}

} // namespace

std::string manifestToJson(const Manifest& manifest)
{
  Json json{{"format", formatName},
            {"version", manifest.version},
            {"settings", toJson(manifest.settings)},
            {"search", toJson(manifest.totals)},
            {"hasTime", manifest.hasTime},
            {"files", listToJson(manifest.files)},
            {"grids", listToJson(manifest.grids)},
            {"fields", listToJson(manifest.fields)},
            {"layouts", listToJson(manifest.layouts)},
            {"steps", listToJson(manifest.steps)}};
  if (manifest.sources.count > 0)
    json["sources"] = toJson(manifest.sources);
  if (manifest.draftSteps > 0)
    json["draftSteps"] = manifest.draftSteps;
  const std::string checksum = contentChecksum(json);
  json["checksum"] = checksum;
  return printByLine(json);
}

std::string stepToJson(const StepContent& content)
{
  Json json{{"probe", toJson(content.probe)},
            {"parts", listToJson(content.parts)},
            {"costs", listToJson(content.costs)}};
  if (!content.fieldData.empty())
    json["fieldData"] = listToJson(content.fieldData);
  if (!content.texts.empty())
    json["texts"] = listToJson(content.texts);
  return json.dump();
}

} // namespace isoindex
