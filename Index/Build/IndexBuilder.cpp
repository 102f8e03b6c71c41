#include "Index/Build/IndexBuilder.h"

#include "Index/Build/Derive/DerivedFields.h"
#include "Index/Build/InputFingerprints.h"
#include "Index/Build/SettingsRules.h"
#include "Index/Build/Stored/StoredStep.h"
#include "Index/Build/Trees/SearchWriter.h"
#include "Index/Input/Velocity.h"
#include "Index/Input/WeldBlocks.h"
#include "Index/Store/Error.h"
#include "Index/Store/FieldNames.h"
#include "Index/Store/ManifestJson.h"
#include "Index/Store/ManifestNames.h"
#include "Index/Store/Store.h"

#include <cmath>
#include <set>

namespace isoindex
{
namespace
{

Manifest baseOf(Ranks& ranks, const Transaction* transaction)
{
  const bool isSent =
      !ranks.isAlone() && transaction != nullptr && !transaction->base().steps.empty();
  const std::string text = ranks.fromFirst(isSent ? manifestToJson(transaction->base()) : "");
  return transaction != nullptr ? transaction->base()
         : text.empty()         ? Manifest()
                                : manifestFromJson(text);
}

Manifest startOf(Manifest manifest, const std::filesystem::path& directory,
                 const BuildOptions& options)
{
  manifest.version = formatVersion; // Each format version can represent all earlier ones.
  if (options.addsFields && manifest.steps.empty())
    throw Error(directory.string() + " is not an index yet, so no fields can be added to it.");
  if (manifest.steps.empty())
    manifest.settings = options.settings;
  else
    continueSettings(directory, options.settings, options.addsFields, manifest.settings);
  return manifest;
}

std::string missingVelocity(std::span<const std::string> names)
{
  if (names.empty())
    return "it has no vector to derive fields from, or several. Name one, or three scalars, with "
           "Velocity or --velocity";
  return names.size() == 1 ? "it has no vector of three components named " + quoted(names)
                           : "it does not have the scalars " + quoted(names) +
                                 ", all at the points or all at the cells";
}

/// Removes the fields that some part of the stored step has.
void dropStoredFields(const Manifest& manifest, const StepContent& stored, StepInput& step)
{
  std::set<std::pair<std::string, Association>> known;
  for (const Part& part : stored.parts)
    for (const Field& field : manifest.fieldsOf(part))
      known.emplace(field.name, field.association);
  for (PartInput& part : step.parts)
  {
    std::vector<bool> isNew;
    for (const FieldInput& input : part.fields)
      isNew.push_back(!known.contains({input.field.name, input.field.association}));
    part.keepFields(isNew);
  }
}

bool hasField(const PartInput& part, const std::string& name)
{
  return std::ranges::any_of(part.fields,
                             [&](const FieldInput& own) { return own.field.name == name; });
}

double timeOf(const StepInput& step, const Manifest& manifest)
{
  return step.time.value_or(manifest.steps.empty() ? 0 : manifest.steps.back().time + 1);
}

} // namespace

IndexBuilder::IndexBuilder(const std::filesystem::path& path, const BuildOptions& options,
                           Ranks* ranks)
    : options_(options), ranks_(ranks != nullptr ? *ranks : alone_),
      directory_(indexDirectory(checkSettings(path, options.settings))),
      transaction_(ranks_.isFirst()
                       ? std::make_unique<Transaction>(path, options.append || options.addsFields)
                       : nullptr),
      manifest_(startOf(baseOf(ranks_, transaction_.get()), directory_, options)),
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

FieldChoice IndexBuilder::fieldChoice() const
{
  const Settings& given = options_.settings;
  FieldChoice choice(options_.addsFields ? given : manifest_.settings);
  if (options_.addsFields && given.fields.empty() && !given.derived.empty())
    choice.takeOnlyVelocity();
  return choice;
}

void IndexBuilder::inherit(const Store& source)
{
  if (!manifest_.steps.empty())
    return;
  inheritSettings(source.manifest().settings, manifest_.settings);
  keepsProbes_ = options_.settings.fields.empty() && options_.settings.fillValues.empty();
  if (const PageRegion& sources = source.manifest().sources; transaction_ && sources.count > 0)
    manifest_.sources = writeText(
        context_.pages.region(),
        source.reading("the list of sources", 0, [&] { return readText(source.pages(sources)); }));
}

StepInput IndexBuilder::read(Store& source, std::size_t step, FieldChoice& choice,
                             const Progress& progress)
{
  StepInput input =
      storedStep(source, step, choice, manifest_.settings.fillValues, context_, progress);
  if (!manifest_.settings.weldsBlocks || input.layout.nodes.front().isLeaf())
    return input;
  // Every rank can read a structured block, and each has its own piece of a mesh.
  int turn = 0;
  std::erase_if(input.parts, [&](const PartInput& part)
                { return !part.shape.isMesh() && turn++ % ranks_.count() != ranks_.rank(); });
  input.storedProbe.reset();
  return weldedStep(ranks_, std::move(input));
}

bool IndexBuilder::matchesStep(const StepInput& step, std::size_t number) const
{
  const Fingerprint stored = contentOf(number).probe;
  return step.storedProbe == stored || probeOf(ranks_, step, manifest_.settings.fields) == stored;
}

/// It also drops the fields that were taken only as the velocity, or that a derived one replaces.
StepInput IndexBuilder::withDerivedFields(StepInput step, const Settings& settings,
                                          const Progress& progress)
{
  // A step from an index keeps the derived fields that it has, unless they are asked for again.
  Derivation derivation{settings.derived, settings.velocity, options_.makeCellCode};
  std::erase_if(derivation.derived,
                [&](Derived derived)
                {
                  return step.storedProbe &&
                         std::ranges::count(options_.settings.derived, derived) == 0 &&
                         std::ranges::any_of(step.parts, [&](const PartInput& part)
                                             { return hasField(part, fieldNameOf(derived)); });
                });
  std::vector<std::size_t> givenCounts;
  for (const PartInput& part : step.parts)
    givenCounts.push_back(part.fields.size());
  if (!derivation.derived.empty())
    foundVelocity_ =
        addDerivedFields(step, derivation, context_, progress) || foundVelocity_.value_or(false);
  if (foundVelocity_ == false && !options_.settings.derived.empty() && !step.parts.empty())
    throw BadMesh(missingVelocity(settings.velocity));

  for (std::size_t number = 0; number < step.parts.size() && !settings.derived.empty(); ++number)
  {
    PartInput& part = step.parts[number];
    const std::span derived = std::span(part.fields).subspan(givenCounts[number]);
    std::vector<bool> isKept(part.fields.size(), true);
    for (std::size_t field = 0; field < givenCounts[number]; ++field)
    {
      const Field& own = part.fields[field].field;
      const auto replaces = [&](const FieldInput& other)
      { return other.field.name == own.name && other.field.association == own.association; };
      isKept[field] = storesField(settings, options_.addsFields, own.name) &&
                      std::ranges::none_of(derived, replaces);
    }
    part.keepFields(isKept);
  }
  return step;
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
  if (!step.parts.empty() && !manifest_.grids.empty() &&
      step.parts.front().shape.isAmr() != manifest_.grids.front().isAmr())
    refuse("an index cannot have both steps of AMR data and others");
}

void IndexBuilder::addStep(const StepInput& step, const Progress& progress)
{
  check(step);
  Layout layout = step.layout;
  try
  {
    const Fingerprint probe = keepsProbes_ && step.storedProbe
                                  ? *step.storedProbe
                                  : probeOf(ranks_, step, manifest_.settings.fields);
    double derived = 0; // Only a mesh takes time for it.
    const StepInput whole = withDerivedFields(
        step, manifest_.settings,
        [&](double share) { subProgress(progress, 0, 1)(derived = 0.3 * share); });
    StepContent content = steps_.write(whole, layout, subProgress(progress, derived, 1));
    content.probe = probe;
    const std::string text = stepToJson(content);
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

std::optional<std::size_t> IndexBuilder::stepAt(std::optional<double> time) const
{
  if (!time || !manifest_.hasTime)
    return manifest_.steps.size() == 1 ? std::optional<std::size_t>(0) : std::nullopt;
  const std::size_t step = manifest_.stepAt(*time);
  return std::abs(manifest_.steps[step].time - *time) <= 1e-6 * std::abs(*time)
             ? std::optional(step)
             : std::nullopt;
}

void IndexBuilder::addFields(const StepInput& step, std::size_t number, const Progress& progress)
{
  StepContent content = contentOf(number);
  Step& stored = manifest_.steps[number];
  try
  {
    StepInput added = withDerivedFields(step, options_.settings, subProgress(progress, 0, 0));
    if (options_.settings.fields.empty() && options_.settings.derived.empty())
      dropStoredFields(manifest_, content, added);
    steps_.addFields(added, manifest_.layouts[stored.layout], content, progress);
    recordAddedFields(added, options_.settings, manifest_.settings);
  }
  catch (const BadMesh& cause)
  {
    throw Error(directory_.string() + ": no fields can be added to step " + std::to_string(number) +
                " from this input, because " + cause.what() + ".");
  }
  stored.content = writeText(context_.draft.region(), stepToJson(content));
  manifest_.draftSteps = std::max(manifest_.draftSteps, manifest_.steps.size() - number);
  if (transaction_)
    manifest_.files = transaction_->records();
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
