#include "Index/Build/Trees/SearchWriter.h"

#include "Index/Build/Trees/IntervalTreeBuilder.h"
#include "Index/Build/Trees/PtotBuilder.h"
#include "Index/Build/Trees/TbonBuilder.h"
#include "Index/Build/Trees/TimeTreeBuilder.h"
#include "Index/Store/ManifestJson.h"

namespace isoindex
{
namespace
{

/// docs/structures.md has the measurements behind this.
constexpr Structure automaticStructure = Structure::Tbon;

/// The channels of consecutive steps that form one series.
struct Members
{
  const Part* first = nullptr;
  std::vector<Channel*> channels;
};

/// By grid, part, field and channel. It leaves out the channels that have their structure already.
std::map<std::array<std::size_t, 4>, Members> groupIntoSeries(std::vector<StepContent>& steps,
                                                              std::uint32_t draftFile)
{
  std::map<std::array<std::size_t, 4>, Members> groups;
  for (StepContent& step : steps)
    for (std::size_t number = 0; number < step.parts.size(); ++number)
      for (Part& part = step.parts[number]; PartField & field : part.fields)
      {
        std::size_t place = 0;
        for (std::vector<Channel>* list : {&field.channels, &field.averages})
          for (Channel& channel : *list)
            if (const PageRegion& tree = channel.search.tree;
                tree.count > 0 && tree.file == draftFile)
              groups.try_emplace({part.grid, number, field.field, place++}, Members{&part, {}})
                  .first->second.channels.push_back(&channel);
      }
  return groups;
}

class SearchWriter
{
public:
  SearchWriter(BuildContext& context, Manifest& manifest)
      : context_(context), manifest_(manifest), buffers_(context.scratchFile(), 0)
  {
  }

  /// Builds the structures for the first draft steps, taking as many as can share them. Progress is
  /// counted in steps.
  void writeRun(const Progress& progress)
  {
    const std::size_t first = manifest_.steps.size() - manifest_.draftSteps;
    std::vector<StepContent> steps = readRun(first);
    const auto groups = groupIntoSeries(steps, context_.draft.number);
    const Progress ofRun = subProgress(progress, 0, static_cast<double>(steps.size()));
    const std::uint64_t before = context_.pages.file.size();
    context_.sharePagesFor(steps.front().parts.size());
    for (std::size_t done = 0; const auto& [key, members] : groups)
      writeSeries(members, stepProgress(ofRun, done++, groups.size()));
    context_.sharePagesFor(0);
    manifest_.totals.bytes += context_.pages.file.size() - before;
    for (std::size_t number = 0; number < steps.size(); ++number)
      manifest_.steps[first + number].content =
          writeText(context_.pages.region(), stepToJson(steps[number]));
    manifest_.draftSteps -= steps.size();
  }

private:
  /// Reads as many steps as the memory allows. Each needs its content and a few pages of buffers.
  std::vector<StepContent> readRun(std::size_t first) const
  {
    constexpr std::size_t mostSteps = 1024;
    std::vector<StepContent> steps;
    std::uint64_t pages = 0;
    for (std::size_t step = first; step < manifest_.steps.size() && steps.size() < mostSteps &&
                                   pages * pageSize <= context_.budget.sorting;
         ++step)
    {
      steps.push_back(readStepContent(*context_.files, manifest_, step));
      pages += 4 + 3 * manifest_.steps[step].content.count;
    }
    return steps;
  }

  void writeSeries(const Members& members, const Progress& progress)
  {
    const Settings& settings = manifest_.settings;
    Grid& grid = manifest_.grids[members.first->grid];
    ChannelSeries series{context_, buffers_, grid, {}};
    std::uint64_t count = 0;
    for (const Channel* channel : members.channels)
    {
      series.drafts.push_back(channel->search.tree);
      series.read(series.drafts.size() - 1).forEach([&](const MetaInterval&) { ++count; });
    }
    manifest_.totals.metaIntervals += count;

    const auto forEachSlot = [&](const Progress& ofSlots, const auto& write)
    {
      for (std::size_t slot = 0; slot < series.drafts.size(); ++slot)
      {
        ofSlots(static_cast<double>(slot) / static_cast<double>(series.drafts.size()));
        members.channels[slot]->search = write(slot);
      }
    };
    if (settings.structure == Structure::IntervalTree)
    {
      forEachSlot(progress,
                  [&](std::size_t slot) { return SearchPages{writeIntervalTree(series, slot)}; });
    }
    else if (settings.structure == Structure::TimeTree)
    {
      const WrittenTimeTree written = writeTimeTree(series, settings.collapseThreshold, progress);
      count = written.intervals;
      forEachSlot([](double) {}, [&](std::size_t slot) { return SearchPages{written.tree, slot}; });
    }
    else
    {
      if (grid.octree.count == 0)
        grid.octree =
            writeOctree(context_, grid, members.first->placement, settings.subdivisionThreshold);
      const bool isPtot = settings.structure == Structure::Ptot;
      const PageRegion tree =
          isPtot ? writePtot(series, subProgress(progress, 0, 0.8)) : PageRegion();
      forEachSlot(subProgress(progress, isPtot ? 0.8 : 0, 1),
                  [&](std::size_t slot) {
                    return SearchPages{tree, isPtot ? slot : 0, writeExtremes(series, slot)};
                  });
    }
    manifest_.totals.storedIntervals += count;
  }

  PageRegion writeIntervalTree(const ChannelSeries& series, std::size_t slot)
  {
    IntervalTreeBuilder tree(context_.scratch, context_.budget.tree);
    series.read(slot).forEach([&](const MetaInterval& interval) { tree.add(interval); });
    return tree.write(context_.pages.region());
  }

  BuildContext& context_;
  Manifest& manifest_;
  ScratchSpace buffers_;
};

} // namespace

StepContent readStepContent(const Transaction& files, const Manifest& manifest, std::size_t step)
{
  return stepFromJson(readText(files.pages(manifest.steps[step].content)), manifest, step);
}

void writeSearchStructures(BuildContext& context, Manifest& manifest, const Progress& progress)
{
  if (manifest.settings.structure == Structure::Auto)
    manifest.settings.structure = automaticStructure;
  SearchWriter writer(context, manifest);
  for (const std::size_t all = manifest.draftSteps; manifest.draftSteps > 0;)
    writer.writeRun(stepProgress(progress, all - manifest.draftSteps, all));
}

} // namespace isoindex
