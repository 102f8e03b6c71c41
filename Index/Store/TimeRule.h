// The rule that maps a time to a step.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <span>

namespace isoindex
{

/// The step for a time between two steps. ParaView's readers differ in this, and an index follows
/// the one that it was built from.
enum class TimeRule : std::uint8_t
{
  Previous,
  Nearest,
  Next
};

/// Whether a time between two steps belongs to the later one. A time that differs from a step's
/// only by rounding, even to single precision, belongs to that step under every rule.
inline bool takesLaterStep(TimeRule rule, double earlier, double later, double time)
{
  const double gap = later - earlier;
  const auto isAt = [&](double step)
  { return std::abs(time - step) <= std::min(1e-6 * std::max(std::abs(step), gap), 0.01 * gap); };
  if (isAt(earlier) || isAt(later))
    return isAt(later);
  return rule == TimeRule::Next || (rule == TimeRule::Nearest && later - time < time - earlier);
}

} // namespace isoindex
