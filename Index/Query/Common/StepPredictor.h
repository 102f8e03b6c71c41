// Predicts the next time step from the steps requested so far.
#pragma once

#include <cstdint>
#include <optional>
#include <utility>

namespace isoindex
{

class StepPredictor
{
public:
  /// Records a request, and returns the predicted next step. It returns none if the step has not
  /// changed.
  std::optional<std::size_t> after(std::size_t step, std::size_t steps)
  {
    const auto now = static_cast<std::int64_t>(step);
    const auto count = static_cast<std::int64_t>(steps);
    std::int64_t stride = now - std::exchange(step_, now).value_or(now);
    if (count > 2 && (stride == count - 1 || stride == 1 - count))
      stride = stride < 0 ? 1 : -1; // The animation has wrapped around.
    if (stride == 0)
      return std::nullopt;
    // One jump gives the direction. The stride is trusted only once it repeats.
    const std::int64_t next = now + (std::exchange(stride_, stride) == stride ? stride
                                     : stride > 0                             ? 1
                                                                              : -1);
    return next >= 0 && next < count ? std::optional<std::size_t>(next) : std::nullopt;
  }

private:
  std::optional<std::int64_t> step_;
  std::int64_t stride_ = 0;
};

} // namespace isoindex
