// Changes the pages of a real index and seals them again, and then searches, fetches and contours.
#include "Index/Query/Fetch/ActiveMetaCells.h"
#include "Index/Query/Selection/Region.h"
#include "Kernels/Grid/FlyingEdges.h"
#include "Kernels/Grid/Numbering.h"
#include "Kernels/Mesh/ContourMesh.h"
#include "Testing/Unit/Fuzz/Fuzzing.h"

#include <fuzzer/FuzzedDataProvider.h>

using namespace isoindex;

namespace
{

struct Sample
{
  std::filesystem::path path;
  DataFile pages;
  std::string content;
};

std::vector<Sample> samples;

void contour(Store& store, const ChannelId& id, double isovalue,
             const std::vector<MetaCellId>& active)
{
  ChannelPlan plan;
  plan.add(channelToFetch(store, id));
  for (const ChannelToFetch& channel :
       geometryChannels(store.manifest(), store.step(id.step)->parts.at(0)))
    plan.geometry.push_back(plan.add(channel));
  const Grid& grid = store.grid(id);
  Fetch fetch(store, id.step, grid, plan.channels, active);
  const SurfaceOptions options{{isovalue}, true, false, false, false, ScalarType::Float32, {}, {}};
  if (grid.isMesh())
  {
    ActivePatches patches(fetch, plan);
    contourMesh(patches, options, CellCases());
    return;
  }
  ActiveBricks bricks(fetch, plan, grid, {&active, 1});
  contourBricks(bricks, grid.image, options, voxelCases());
}

void query(const std::filesystem::path& path, std::size_t step, double isovalue)
{
  Store store(path);
  store.cache().setCapacity(std::size_t{4} << 20);
  const ChannelId id{step};
  if (store.step(step)->parts.at(0).fields.empty())
    return;
  const auto search = openSearchStructure(store);
  search->find(id, IntervalQuery::meeting({isovalue, isovalue + 0.5}));
  search->activeOctree(id, isovalue);
  SearchResult found = search->find(id, IntervalQuery::crossing(isovalue));
  boundsOfMetaCells(store, step, store.step(step)->parts.at(0), found);
  found.metaCells.resize(std::min<std::size_t>(found.metaCells.size(), 12));
  contour(store, id, isovalue, found.metaCells);
}

} // namespace

extern "C" int LLVMFuzzerInitialize(int* count, char*** words)
{
  static const test::Folder folder;
  std::vector<std::string> seeds;
  for (const auto& path : test::buildSamples(folder))
  {
    const FileRecord record = Store(path).manifest().files.at(1);
    seeds.emplace_back(3, static_cast<char>(samples.size()));
    samples.push_back({path,
                       {File::openToWrite(path / record.name), record.size},
                       test::readFile(path / record.name)});
  }
  test::plantSeeds(*count, *words, seeds);
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size)
{
  FuzzedDataProvider input(data, size);
  const Sample& sample = samples[input.ConsumeIntegralInRange<std::size_t>(0, samples.size() - 1)];
  const auto step = input.ConsumeIntegralInRange<std::size_t>(0, 2);
  const double isovalue = input.ConsumeIntegral<std::int8_t>() / 64.0;
  std::map<std::uint64_t, std::string> changed;
  while (input.remaining_bytes() > 0)
  {
    const std::uint64_t offset =
        input.ConsumeIntegralInRange<std::uint64_t>(0, sample.content.size() / pageSize - 1) *
        pageSize;
    std::string& page = changed.try_emplace(offset, sample.content, offset, pageSize).first->second;
    // Records fill a page from its start, so most changes go there.
    const auto at = input.ConsumeIntegralInRange<std::size_t>(0, pageContent - 8);
    const auto length = input.ConsumeIntegralInRange<std::size_t>(1, 8);
    input.ConsumeData(page.data() + (at >> input.ConsumeIntegralInRange(0, 5)), length);
  }
  for (auto& [offset, page] : changed)
  {
    sample.pages.writeChecksum(offset, std::as_writable_bytes(std::span(page)));
    sample.pages.file().write(offset, std::as_bytes(std::span(page)));
  }
  try
  {
    query(sample.path, step, isovalue);
  }
  catch (const std::runtime_error&)
  {
    // Error, CorruptData, SeamMismatch or BadMesh.
  }
  for (const auto& [offset, page] : changed)
    sample.pages.file().write(offset,
                              std::as_bytes(std::span(sample.content)).subspan(offset, pageSize));
  return 0;
}
