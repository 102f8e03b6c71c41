// Any text as a manifest, with its checksum mended, and as the content of a step.
#include "Index/Store/JsonText.h"
#include "Index/Store/ManifestJson.h"
#include "Index/Store/Store.h"
#include "Testing/Unit/Fuzz/Fuzzing.h"

using namespace isoindex;

namespace
{

std::vector<Manifest> manifests;

void readAsManifest(std::string_view text)
{
  Json json = parseJson(text);
  if (!json.is_object())
    return;
  json.erase("checksum");
  const std::string checksum = contentChecksum(json);
  json["checksum"] = checksum;
  const Manifest manifest = manifestFromJson(json.dump());
  for (const Grid& grid : manifest.grids)
    if (grid.metaCellCount() == 0)
      std::abort();
  for (const Layout& layout : manifest.layouts)
    if (std::ssize(layout.groups()) !=
        std::ranges::count(layout.nodes, LayoutNode::Kind::Part, &LayoutNode::kind))
      std::abort();
  manifestToJson(manifest);
}

} // namespace

extern "C" int LLVMFuzzerInitialize(int* count, char*** words)
{
  const test::Folder folder;
  std::vector<std::string> seeds;
  for (const auto& path : test::buildSamples(folder))
  {
    const Store store(path);
    Manifest manifest = manifests.emplace_back(store.manifest());
    seeds.insert(seeds.end(), {manifestToJson(manifest), stepToJson(*store.step(0))});
    using Kind = LayoutNode::Kind;
    manifest.layouts = {
        {{{Kind::Collection, "a", 1}, {Kind::Partitioned, {}, 2}, {}, {Kind::Empty}}, "<a/>"}};
    manifest.grids[0].kind = GridKind::Rectilinear;
    manifest.grids[0].image.dimensions = {1, 1, 1};
    manifest.grids[0].axes = {{{1}, {2}, {3}}};
    seeds.push_back(manifestToJson(manifest));
  }
  test::plantSeeds(*count, *words, seeds);
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size)
{
  const auto attempt = [](auto read)
  {
    try
    {
      read();
    }
    catch (const CorruptData&)
    {
    }
    catch (const ForeignManifest&)
    {
    }
  };
  attempt([&] { readAsManifest({data, size}); });
  for (const Manifest* manifest : {&manifests.front(), &manifests.back()})
    attempt([&] { stepToJson(stepFromJson({data, size}, *manifest, 0)); });
  return 0;
}
