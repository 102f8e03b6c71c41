// The two kinds of query that the search structures answer.
#pragma once

#include "Kernels/Core/ValueRange.h"

namespace isoindex
{

class IntervalQuery
{
public:
  /// A stabbing query, for the intervals with low < isovalue <= high.
  static IntervalQuery crossing(double isovalue) { return {{isovalue, isovalue}, true}; }

  /// An overlap query, for the intervals that meet the range, ends included.
  static IntervalQuery meeting(const ValueRange& range) { return {range, false}; }

  bool isCrossing() const { return crossing_; }
  const ValueRange& range() const { return range_; }

  bool acceptsLow(double low) const { return crossing_ ? low < range_.high : low <= range_.high; }
  bool acceptsHigh(double high) const { return range_.low <= high; }
  bool accepts(const ValueRange& interval) const
  {
    return !interval.isEmpty() && acceptsLow(interval.low) && acceptsHigh(interval.high);
  }

private:
  IntervalQuery(const ValueRange& range, bool crossing) : range_(range), crossing_(crossing) {}

  ValueRange range_;
  bool crossing_;
};

} // namespace isoindex
