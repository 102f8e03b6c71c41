#include "Readers/Store/Verify.h"

#include "Readers/Store/Fetch.h"

#include <tbb/parallel_for.h>

#include <numeric>

namespace isoindex
{
namespace
{

void verifyPages(const Store& store, const PageRegion& region)
{
  PageReader pages = store.pages(region);
  for (std::uint64_t first = 0; first < region.count; first += PageReader::longestRun)
    pages.load(first, std::min(PageReader::longestRun, region.count - first));
}

void verifyBlocks(Store& store, std::size_t step, const ChannelToFetch& channel,
                  const Progress& progress)
{
  const Grid& grid = store.manifest().grids[store.manifest().steps[step].grid];
  const std::uint64_t total = grid.metaCellCount();
  constexpr std::uint64_t perFetch = 4096;
  const std::size_t perRead = grid.metaCellSize > 32 ? 1 : 16;
  for (MetaCellId first = 0; first < total; first += perFetch)
  {
    progress(static_cast<double>(first) / static_cast<double>(total));
    std::vector<MetaCellId> ids(std::min(perFetch, total - first));
    std::iota(ids.begin(), ids.end(), first);
    Fetch fetch(store, step, {channel}, ids);
    fetch.startReading(0, fetch.size());
    tbb::parallel_for(std::size_t{0}, fetch.size(), perRead,
                      [&](std::size_t number)
                      { fetch.read(number, std::min(number + perRead, fetch.size())); });
  }
}

} // namespace

std::vector<std::string> verifyIndex(const std::filesystem::path& path, const Progress& progress)
{
  Store store(path);
  const Manifest& manifest = store.manifest();

  struct Task
  {
    std::size_t step;
    ChannelToFetch channel;
    std::optional<PageRegion> search;
  };
  std::vector<Task> tasks;
  for (std::size_t step = 0; step < manifest.steps.size(); ++step)
  {
    for (const StepField& stored : manifest.steps[step].fields)
    {
      const std::vector<ChannelToFetch> channels = channelsOf(manifest, stored);
      for (std::size_t i = 0; i < channels.size(); ++i)
        tasks.push_back({step, channels[i], stored.channels[i].search});
    }
    if (const auto& hidden = manifest.steps[step].hidden)
      tasks.push_back({step, hiddenCellsChannel(*hidden), std::nullopt});
  }

  std::vector<std::string> findings;
  for (std::size_t done = 0; done < tasks.size(); ++done)
  {
    const Task& task = tasks[done];
    try
    {
      if (task.search)
        store.reading(task.channel.name, task.step, [&] { verifyPages(store, *task.search); });
      verifyBlocks(store, task.step, task.channel,
                   [&](double share)
                   {
                     if (progress)
                       progress((static_cast<double>(done) + share) /
                                static_cast<double>(tasks.size()));
                   });
    }
    catch (const Error& error)
    {
      findings.emplace_back(error.what());
    }
  }
  return findings;
}

} // namespace isoindex
