#include "Readers/Store/ManifestJson.h"

#include "Readers/Store/JsonText.h"
#include "Readers/Store/ManifestNames.h"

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
  return {region.file, region.first, region.count};
}

Json toJson(const ValueRange& range)
{
  return range.isEmpty() ? Json() : Json{range.low, range.high};
}

Json toJson(const FileRecord& file)
{
  return {{"name", file.name}, {"size", file.size}};
}

Json toJson(const Channel& channel)
{
  return {{"range", toJson(channel.range)},
          {"table", toJson(channel.table)},
          {"search", toJson(channel.search)}};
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

Json toJson(const Grid& grid)
{
  Json json{{"kind", nameOf(grid.kind, gridKindNames)}, {"metaCellSize", grid.metaCellSize}};
  if (grid.isMesh())
    json.update({{"points", grid.mesh.points},
                 {"cells", grid.mesh.cells},
                 {"metaCells", grid.mesh.metaCells},
                 {"sizes", toJson(grid.mesh.sizes)},
                 {"topology", toJson(grid.mesh.topology)}});
  else
    json.update({{"dimensions", grid.image.dimensions}, {"first", grid.image.first}});
  if (grid.kind == GridKind::Image)
    json.update({{"origin", grid.image.origin},
                 {"spacing", grid.image.spacing},
                 {"direction", grid.image.direction}});
  if (grid.kind == GridKind::Rectilinear)
    json["axes"] = grid.axes;
  return json;
}

Json toJson(const Field& field);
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
  return json;
}

Json toJson(const Part& part)
{
  Json json{{"grid", part.grid},
            {"coordinateType", nameOf(part.placement.type, typeNames)},
            {"bounds", listToJson(part.placement.bounds.axes)}};
  if (!part.placement.coordinates.empty())
    json["coordinates"] = listToJson(part.placement.coordinates);
  json["fields"] = listToJson(part.fields);
  if (part.hidden)
    json["hidden"] = toJson(*part.hidden);
  return json;
}

Json toJson(const Step& step)
{
  return {{"time", step.time}, {"layout", step.layout}, {"parts", listToJson(step.parts)}};
}

} // namespace

std::string manifestToJson(const Manifest& manifest)
{
  Json json{{"format", formatName},
            {"version", formatVersion},
            {"structure", nameOf(manifest.structure, structureNames)},
            {"compression", nameOf(manifest.compression, compressionNames)},
            {"hasTime", manifest.hasTime},
            {"files", listToJson(manifest.files)},
            {"grids", listToJson(manifest.grids)},
            {"fields", listToJson(manifest.fields)},
            {"layouts", listToJson(manifest.layouts)},
            {"steps", listToJson(manifest.steps)}};
  const std::string checksum = contentChecksum(json);
  json["checksum"] = checksum;
  return printByLine(json);
}

} // namespace isoindex
