// A meta-cell's approximate triangle count as a function of the isovalue. It is used to balance the
// ranks' work.
#pragma once

#include "Kernels/Core/Bounds.h"

#include <cmath>

namespace isoindex
{

struct TriangleProfile
{
  static constexpr std::size_t sampleCount = 8;
  static constexpr double stepsPerDoubling = 10;
  using Samples = std::array<double, sampleCount>;

  float low = 0;
  float high = 0;
  /// The logarithm of the count plus one, at the midpoints of equal parts of the range.
  std::array<std::uint8_t, sampleCount> levels{};

  static Samples isovaluesIn(const ValueRange& range)
  {
    Samples isovalues{};
    for (std::size_t number = 0; number < sampleCount; ++number)
      isovalues[number] =
          std::lerp(range.low, range.high, (static_cast<double>(number) + 0.5) / sampleCount);
    return isovalues;
  }

  /// The range must be finite.
  static TriangleProfile of(const ValueRange& range, const Samples& triangles)
  {
    const auto narrow = [](double end) { return static_cast<float>(std::clamp(end, -1e38, 1e38)); };
    TriangleProfile profile{narrow(range.low), narrow(range.high)};
    for (std::size_t number = 0; number < sampleCount; ++number)
      profile.levels[number] = static_cast<std::uint8_t>(
          std::min(stepsPerDoubling * std::log2(1 + triangles[number]) + 0.5, 255.0));
    return profile;
  }

  double trianglesAt(double isovalue) const
  {
    const double scaled = (isovalue - low) / (double{high} - low) * sampleCount - 0.5;
    const double place = scaled > 0 ? std::min(scaled, sampleCount - 1.0) : 0;
    const std::size_t below = std::min(static_cast<std::size_t>(place), sampleCount - 2);
    const auto at = [&](std::size_t number)
    { return std::exp2(levels[number] / stepsPerDoubling) - 1; };
    return std::lerp(at(below), at(below + 1), place - static_cast<double>(below));
  }
};
static_assert(sizeof(TriangleProfile) == 16);

} // namespace isoindex
