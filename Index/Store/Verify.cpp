#include "Index/Store/Verify.h"

#include "Index/Store/Fetch.h"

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
  std::vector<PageRegion> pages{}; ///< The channel's pages other than its block table.
};

/// Steps share geometry and search structures. What is in `seen` has been checked.
std::vector<Task> tasksOf(const Store& store, std::size_t step, std::set<PageRegion>& seen)
{
  std::vector<Task> tasks;
  const auto content = store.step(step);
  for (ChannelId id{step}; id.part < content->parts.size(); ++id.part)
  {
    const Part& part = content->parts[id.part];
    for (const ChannelToFetch& channel : geometryChannels(store.manifest(), part))
      if (seen.insert(channel.table).second)
        tasks.push_back({step, part.grid, channel});
    for (id.field = 0; id.field < part.fields.size(); ++id.field)
    {
      const Field& field = store.field(id);
      for (int number = 0;
           number < (content->field(id).averages.empty() ? 1 : 2) * field.channelCount(); ++number)
      {
        id.component = number % field.channelCount();
        id.averaged = number >= field.channelCount();
        const SearchPages& search = content->channel(id).search;
        tasks.push_back({step,
                         part.grid,
                         channelToFetch(store, id),
                         {search.extremes, content->channel(id).profiles}});
        for (const PageRegion& shared : {search.tree, store.grid(id).octree})
          if (seen.insert(shared).second)
            tasks.back().pages.push_back(shared);
        if (const PageRegion& skeleton = content->channel(id).skeleton; skeleton.count > 0)
          tasks.push_back({step, part.grid, skeletonToFetch(store, id)});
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
    const bool isSkeleton = task.channel.content == ChannelToFetch::Content::Skeleton;
    for (int level = 0; level <= (isSkeleton ? 0 : grid.coarseLevels); ++level)
    {
      Fetch fetch(store, task.step, grid, {task.channel}, ids, {}, level);
      tbb::parallel_for(std::size_t{0}, fetch.size(), perRead,
                        [&](std::size_t number)
                        { fetch.read(number, std::min(number + perRead, fetch.size())); });
    }
  }
}

template <typename Check>
void noteFailure(std::vector<std::string>& findings, Check&& check)
{
  try
  {
    check();
  }
  catch (const Error& error)
  {
    findings.emplace_back(error.what());
  }
}

void verifyTask(Store& store, const Task& task, const Progress& progress)
{
  for (const PageRegion& region : task.pages)
    store.reading(task.channel.name, task.step, [&] { verifyPages(store, region); });
  verifyBlocks(store, task, progress);
}

void verifyCosts(const Store& store, std::size_t step)
{
  const auto content = store.step(step);
  for (const CostPages& costs : content->costs)
    store.reading("the table of costs", step, [&] { verifyPages(store, costs.rows); });
}

} // namespace

std::vector<std::string> verifyIndex(const std::filesystem::path& path, const Progress& progress)
{
  Store store(path);
  std::vector<std::string> findings;
  std::set<PageRegion> seen;
  const std::size_t steps = store.manifest().steps.size();
  for (std::size_t step = 0; step < steps; ++step)
  {
    std::vector<Task> tasks;
    noteFailure(findings,
                [&]
                {
                  tasks = tasksOf(store, step, seen);
                  verifyCosts(store, step);
                });
    const Progress ofStep = stepProgress(progress, step, steps);
    for (std::size_t done = 0; done < tasks.size(); ++done)
      noteFailure(findings, [&]
                  { verifyTask(store, tasks[done], stepProgress(ofStep, done, tasks.size())); });
  }
  // An append leaves pages that nothing refers to any more.
  for (std::uint32_t number = 0; findings.empty() && number < store.manifest().files.size();
       ++number)
    try
    {
      if (const FileRecord& file = store.manifest().files[number]; !file.name.starts_with("values"))
        verifyPages(store, {number, 0, file.size / pageSize});
    }
    catch (const CorruptData& corruption)
    {
      findings.emplace_back(store.damaged("a page", corruption.what()).what());
    }
  return findings;
}

} // namespace isoindex
