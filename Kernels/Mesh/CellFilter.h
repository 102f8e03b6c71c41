// Selects cells by their values and by a region.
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
  bool valuesAtCells = false; ///< Whether a cell has one value, rather than one at each point.

  /// ... and if its bounding box meets this one.
  std::optional<Bounds> region;

  /// `sideOf` gives these bits for a value. The OR over a cell's values tells whether the cell
  /// passes.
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
