#include "Index/Build/WriteSteps.h"

#include "Index/Input/StepSlice.h"

#include <sstream>

namespace isoindex
{
namespace
{

using Times = std::vector<std::optional<double>>;

[[noreturn]] void refuseStep(double time, const std::string& cause)
{
  std::ostringstream message;
  message << "its input's step at time " << time << " " << cause
          << ". Append takes the whole series, or steps with later times, or one file that has no "
             "time and becomes the next step.";
  throw InputError(message.str());
}

/// Skips the steps that the index already has. Files without their own times count from zero, so
/// the values are compared too.
void dropStored(Times& times, StepSeries& source, const IndexBuilder& builder)
{
  const Manifest& manifest = builder.manifest();
  if (manifest.steps.empty())
    return;
  std::optional<double> last;
  const auto stored =
      std::ranges::count_if(times,
                            [&](const std::optional<double>& time)
                            {
                              if (!time || *time > manifest.steps.back().time)
                                return false;
                              if (manifest.steps[manifest.stepAt(*time)].time != *time)
                                refuseStep(*time, "would lie before the index's last");
                              last = time;
                              return true;
                            });
  if (last && !builder.matchesStep(source.step(last, [](double) {}), manifest.stepAt(*last)))
    refuseStep(
        *last,
        "is not the one that the index has at that time, or is a mesh on another number of ranks");
  times.erase(times.begin(), times.begin() + stored);
}

template <typename Function>
decltype(auto) asInputError(Function&& function)
{
  try
  {
    return function();
  }
  catch (const Error& cause)
  {
    throw InputError(cause.what());
  }
}

void addFields(StepSeries& source, Times times, IndexBuilder& builder, const Progress& progress)
{
  std::erase_if(times, [&](const std::optional<double>& time) { return !builder.stepAt(time); });
  if (times.empty())
    throw InputError("none of its input's steps has the time of a stored one. To add fields to a "
                     "series, give the files of all its steps.");
  for (std::size_t number = 0; number < times.size(); ++number)
  {
    const Progress ofStep = stepProgress(progress, number, times.size());
    double read = 0;
    const StepInput step =
        source.step(times[number], [&](double share) { ofStep(read = 0.3 * share); });
    builder.addFields(step, builder.stepAt(times[number]).value_or(0),
                      subProgress(ofStep, read, 1));
  }
  source.requireFields();
}

void addSteps(StepSeries& source, Times times, IndexBuilder& builder, const Progress& progress)
{
  const bool isSeries = times.size() > 1;
  const bool startsAnew = builder.manifest().steps.empty();
  dropStored(times, source, builder);
  for (std::size_t number = 0; number < times.size(); ++number)
  {
    const Progress ofStep = stepProgress(progress, number, times.size());
    double read = 0; // Only a stream reports its reading.
    const StepInput step =
        source.step(times[number], [&](double share) { ofStep(read = 0.3 * share); });
    // A field may be missing from some steps, but a mistyped name should not cost a whole build.
    if (number == 0 && !step.parts.empty() &&
        std::ranges::all_of(step.parts, [](const PartInput& part) { return part.fields.empty(); }))
      source.requireFields();
    builder.addStep(step, subProgress(ofStep, read, 1));
    if (isSeries)
      builder.checkpoint();
  }
  if (startsAnew)
    source.requireFields();
}

FieldChoice choiceFor(IndexBuilder& builder, const Store& source)
{
  builder.inherit(source);
  return builder.fieldChoice();
}

} // namespace

StoredSeries::StoredSeries(const std::filesystem::path& path, IndexBuilder& builder)
    : store_(path, Store::Opening::OnDemand), builder_(builder), choice_(choiceFor(builder, store_))
{
}

Times StoredSeries::times()
{
  const std::vector<double> all = store_.manifest().times();
  return store_.manifest().hasTime ? Times(all.begin(), all.end()) : Times(1);
}

StepInput StoredSeries::step(std::optional<double> time, const Progress& progress)
{
  return builder_.read(store_, time ? store_.manifest().stepAt(*time) : 0, choice_, progress);
}

void StoredSeries::requireFields() const
{
  asInputError([&] { choice_.requireSeen(); });
}

void writeSteps(StepSeries& source, const std::string& slice, IndexBuilder& builder,
                const Progress& progress)
{
  try
  {
    const Times all = source.times();
    Times times;
    for (const std::size_t step : asInputError([&] { return stepsOfSlice(slice, all.size()); }))
      times.push_back(all[step]);
    (builder.addsFields() ? addFields : addSteps)(source, times, builder, progress);
  }
  catch (const InputError& cause)
  {
    throw Error(builder.directory().string() + " was not written: " + cause.what());
  }
}

} // namespace isoindex
