// Which cells a query is after.
#pragma once

#include "Kernels/Core/Bounds.h"

#include <cmath>
#include <optional>

namespace isoindex
{

struct CellFilter
{
  /// A cell passes if the range of its values meets this one and none of them is NaN ...
  ValueRange range;
  bool valuesAtCells = false; ///< Then a cell has one value, and else one at each of its points.

  /// ... and if its bounding box meets this one.
  std::optional<Bounds> region;

  /// The sides of a cell's values, joined by or, tell whether its range passes.
  static constexpr unsigned reachesLow = 1;
  static constexpr unsigned withinHigh = 2;
  static constexpr unsigned isNan = 4;
  static bool passes(unsigned sides) { return sides == (reachesLow | withinHigh); }

  template <typename T>
  unsigned sideOf(T sample) const
  {
    const auto value = static_cast<Exact<T>>(sample);
    return (value >= range.low ? reachesLow : 0U) | (value <= range.high ? withinHigh : 0U) |
           (std::isnan(value) ? isNan : 0U);
  }
};

} // namespace isoindex
