#include "Index/Build/IndexBuilder.h"

#include "Index/Build/InputFingerprints.h"
#include "Index/Build/Trees/SearchWriter.h"
#include "Index/Store/Error.h"
#include "Index/Store/ManifestJson.h"
#include "Index/Store/ManifestNames.h"
#include "Index/Store/Store.h"

#include <cmath>
#include <set>

namespace isoindex
{
namespace
{

const std::filesystem::path& checked(const std::filesystem::path& path, const Settings& settings)
{
  const auto requireWithin =
      [&](const char* name, std::int64_t value, std::int64_t least, std::int64_t most)
  {
    if (value < least || value > most)
      throw Error(path.string() + ": " + name + " is " + std::to_string(value) +
                  ", and must be from 1 to " + std::to_string(most) + ".");
  };
  requireWithin("MetaCellSize", settings.metaCellSize, 0, BrickGrid::maxCellsPerSide);
  requireWithin("SubdivisionThreshold", settings.subdivisionThreshold, 1,
                Settings::largestSubdivisionThreshold);
  if (!std::isfinite(settings.collapseThreshold))
    throw Error(path.string() + ": CollapseThreshold is not finite.");
  if (!std::ranges::all_of(settings.fillValues, [](double value) { return std::isfinite(value); }))
    throw Error(path.string() + ": FillValue is not finite.");
  return path;
}

Manifest baseOf(Ranks& ranks, const Transaction* transaction)
{
  const bool isSent =
      !ranks.isAlone() && transaction != nullptr && !transaction->base().steps.empty();
  const std::string text = ranks.fromFirst(isSent ? manifestToJson(transaction->base()) : "");
  return transaction != nullptr ? transaction->base()
         : text.empty()         ? Manifest()
                                : manifestFromJson(text);
}

Manifest startOf(Manifest manifest, const std::filesystem::path& directory, const Settings& given)
{
  manifest.version = formatVersion; // Each format version can represent all earlier ones.
  Settings& own = manifest.settings;
  if (manifest.steps.empty())
    own = given;
  if (own.structure == Structure::Auto)
    own.structure = given.structure;
  const auto refuse = [&](const std::string& setting)
  {
    throw Error(directory.string() + " was built with " + setting +
                ", which appended steps must share. Leave that setting at its default, or rebuild "
                "the index.");
  };
  if (given.structure != Structure::Auto && given.structure != own.structure)
    refuse(std::string("the Structure ") +
           structureNames.at(static_cast<std::size_t>(own.structure)));
  if (given.metaCellSize != 0 && given.metaCellSize != own.metaCellSize)
    refuse("the MetaCellSize " + std::to_string(own.metaCellSize));
  if (!given.fields.empty() && std::set(given.fields.begin(), given.fields.end()) !=
                                   std::set(own.fields.begin(), own.fields.end()))
    refuse("another choice of Fields");
  if (!given.fillValues.empty() && !std::ranges::is_permutation(given.fillValues, own.fillValues))
    refuse("another FillValue");
  return manifest;
}

double timeOf(const StepInput& step, const Manifest& manifest)
{
  return step.time.value_or(manifest.steps.empty() ? 0 : manifest.steps.back().time + 1);
}

} // namespace

IndexBuilder::IndexBuilder(const std::filesystem::path& path, const BuildOptions& options,
                           Ranks* ranks)
    : ranks_(ranks != nullptr ? *ranks : alone_),
      directory_(indexDirectory(checked(path, options.settings))),
      transaction_(ranks_.isFirst() ? std::make_unique<Transaction>(path, options.append)
                                    : nullptr),
      manifest_(startOf(baseOf(ranks_, transaction_.get()), directory_, options.settings)),
      context_(ranks_, transaction_.get(), directory_, options.memoryLimit,
               manifest_.settings.compression),
      steps_(context_, manifest_)
{
  if (!manifest_.steps.empty())
    steps_.follow(contentOf(manifest_.steps.size() - 1));
}

template <typename Function>
decltype(auto) IndexBuilder::reading(Function&& function) const
{
  try
  {
    return function();
  }
  catch (const CorruptData& corruption)
  {
    throw Error(directory_.string() + " is damaged (" + corruption.what() +
                "). Rebuild the index.");
  }
}

StepContent IndexBuilder::contentOf(std::size_t step) const
{
  return reading(
      [&]
      {
        const PageRegion& pages = manifest_.steps[step].content;
        return stepFromJson(
            ranks_.fromFirst(transaction_ ? readText(transaction_->pages(pages)) : ""), manifest_,
            step);
      });
}

bool IndexBuilder::matchesStep(const StepInput& step, std::size_t number) const
{
  const Fingerprint probe = probeOf(ranks_, step);
  return probe == contentOf(number).probe;
}

void IndexBuilder::recordSources(const std::vector<SourceFile>& sources)
{
  if (!transaction_ || sources.empty())
    return;
  const std::string text = reading(
      [&] { return sourcesToJson(readText(transaction_->pages(manifest_.sources)), sources); });
  manifest_.sources = writeText(context_.pages.region(), text);
}

void IndexBuilder::refuse(const std::string& cause) const
{
  throw Error(directory_.string() + ": step " + std::to_string(manifest_.steps.size()) +
              " cannot be indexed, because " + cause + ".");
}

void IndexBuilder::check(const StepInput& step) const
{
  const auto allFinite = [](const auto& numbers)
  { return std::ranges::all_of(numbers, [](double number) { return std::isfinite(number); }); };
  for (const PartInput& part : step.parts)
  {
    const ImageGeometry& image = part.shape.image;
    if (!allFinite(image.origin) || !allFinite(image.spacing) || !allFinite(image.direction))
      refuse("its origin, spacing or direction is not finite");
    if (!std::ranges::all_of(part.shape.axes, allFinite))
      refuse("a coordinate on one of its axes is not finite");
  }
  if (step.time && !std::isfinite(*step.time))
    refuse("its time is not finite");
  if (manifest_.steps.empty())
    return;
  if (!(timeOf(step, manifest_) > manifest_.steps.back().time))
    refuse("its time is not after that of the step before");
  if (!step.layout.hasRootOf(manifest_.layouts.front()))
    refuse("it is another kind of collection than the step before");
}

void IndexBuilder::addStep(const StepInput& step, const Progress& progress)
{
  check(step);
  Layout layout = step.layout;
  try
  {
    const std::string text = stepToJson(steps_.write(step, layout, progress));
    manifest_.hasTime = step.time || !manifest_.steps.empty();
    manifest_.steps.push_back({timeOf(step, manifest_), findOrAdd(manifest_.layouts, layout),
                               writeText(context_.draft.region(), text)});
    ++manifest_.draftSteps;
    if (transaction_)
      manifest_.files = transaction_->records();
  }
  catch (const BadMesh& cause)
  {
    refuse(cause.what());
  }
}

void IndexBuilder::checkpoint()
{
  const Clock::time_point now = Clock::now();
  if (ranks_.fromFirst(inCheckpoints_ > std::chrono::seconds(1) + (now - start_) / 10))
    return;
  context_.syncValues();
  if (transaction_)
    transaction_->checkpoint(manifest_);
  inCheckpoints_ += Clock::now() - now;
}

void IndexBuilder::commit(const Progress& progress)
{
  if (manifest_.fields.empty())
    throw Error(directory_.string() +
                ": the input has no field on a visible cell, so there is nothing to index.");
  context_.syncValues();
  if (!transaction_)
    return;
  reading([&] { writeSearchStructures(context_, manifest_, progress); });
  transaction_->commit(manifest_);
}

} // namespace isoindex
