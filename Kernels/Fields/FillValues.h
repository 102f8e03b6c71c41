// Replaces the values that stand for missing data by NaN.
#pragma once

#include "Kernels/Core/ScalarType.h"

#include <algorithm>
#include <span>
#include <vector>

namespace isoindex
{

/// The fill values that the type can hold, converted to it.
template <typename T>
std::vector<T> fillsOf(std::span<const double> fillValues)
{
  using Limits = std::numeric_limits<T>;
  std::vector<T> fills;
  for (const double value : fillValues)
    if (Limits::is_integer ? value == std::floor(value) && value >= Limits::lowest() &&
                                 value < std::ldexp(1.0, Limits::digits)
                           : std::isinf(value) || std::isfinite(static_cast<T>(value)))
      fills.push_back(static_cast<T>(value));
  return fills;
}

/// Returns false if a 64-bit integer that is no fill value would be rounded.
template <typename T>
[[nodiscard]] bool replaceFills(std::span<const T> values, std::span<const T> fills,
                                Interpolated<T>* out)
{
  using Real = Interpolated<T>;
  for (const T value : values)
  {
    const bool isFill = std::ranges::find(fills, value) != fills.end();
    if (std::is_integral_v<T> && !isFill &&
        static_cast<Exact<T>>(static_cast<Real>(value)) != static_cast<Exact<T>>(value))
      return false;
    *out++ = isFill ? std::numeric_limits<Real>::quiet_NaN() : static_cast<Real>(value);
  }
  return true;
}

} // namespace isoindex
