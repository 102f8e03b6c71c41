// A closed interval of values.
#pragma once

#include <algorithm>
#include <limits>

namespace isoindex
{

/// Includes both ends. The default range is empty, with low > high.
struct ValueRange
{
  double low = std::numeric_limits<double>::infinity();
  double high = -std::numeric_limits<double>::infinity();

  bool operator==(const ValueRange&) const = default;

  bool isEmpty() const { return !(low <= high); }
  bool meets(const ValueRange& other) const { return low <= other.high && other.low <= high; }

  /// Grows the range to cover `other`. NaN is ignored.
  void include(const ValueRange& other)
  {
    low = std::min(low, other.low);
    high = std::max(high, other.high);
  }
};

} // namespace isoindex
