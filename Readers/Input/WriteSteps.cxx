#include "Readers/Input/WriteSteps.h"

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
void dropStored(Times& times, StepSource& source, const IndexBuilder& builder)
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

} // namespace

void writeSteps(StepSource& source, IndexBuilder& builder, const Progress& progress)
{
  Times times = source.times();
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

} // namespace isoindex
