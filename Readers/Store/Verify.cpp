#include "Readers/Store/Verify.h"

#include "Readers/Store/Fetch.h"

#include <tbb/parallel_for.h>

#include <numeric>
#include <set>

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

struct Task
{
  std::size_t step = 0;
  std::size_t grid = 0;
  ChannelToFetch channel;
  std::optional<PageRegion> search;
};

/// Each channel once, although steps share their geometry.
std::vector<Task> tasksOf(const Manifest& manifest)
{
  std::vector<Task> tasks;
  std::set<std::pair<std::uint32_t, std::uint64_t>> seen;
  for (ChannelId id; id.step < manifest.steps.size(); ++id.step)
    for (id.part = 0; id.part < manifest.steps[id.step].parts.size(); ++id.part)
    {
      const Part& part = manifest.part(id);
      for (const ChannelToFetch& channel : geometryChannels(manifest, part))
        if (seen.emplace(channel.table.file, channel.table.first).second)
          tasks.push_back({id.step, part.grid, channel, std::nullopt});
      for (id.field = 0; id.field < part.fields.size(); ++id.field)
      {
        const Field& field = manifest.field(id);
        for (int number = 0; number < (field.atCells() ? 2 : 1) * field.channelCount(); ++number)
        {
          id.component = number % field.channelCount();
          id.averaged = number >= field.channelCount();
          tasks.push_back(
              {id.step, part.grid, channelToFetch(manifest, id), manifest.channel(id).search});
        }
      }
    }
  return tasks;
}

void verifyBlocks(Store& store, const Task& task, const Progress& progress)
{
  const Grid& grid = store.manifest().grids[task.grid];
  const std::uint64_t total = grid.metaCellCount();
  constexpr std::uint64_t perFetch = 4096;
  const std::size_t perRead = grid.metaCellSize > 32 ? 1 : 16;
  for (MetaCellId first = 0; first < total; first += perFetch)
  {
    progress(static_cast<double>(first) / static_cast<double>(total));
    std::vector<MetaCellId> ids(std::min(perFetch, total - first));
    std::iota(ids.begin(), ids.end(), first);
    Fetch fetch(store, task.step, grid, {task.channel}, ids);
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
  const std::vector<Task> tasks = tasksOf(store.manifest());
  std::vector<std::string> findings;
  for (std::size_t done = 0; done < tasks.size(); ++done)
  {
    const Task& task = tasks[done];
    try
    {
      if (task.search)
        store.reading(task.channel.name, task.step, [&] { verifyPages(store, *task.search); });
      verifyBlocks(store, task,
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
