// The arithmetic on samples that the CPU kernels and the device share, so that both give the same
// bits.
#pragma once

#include "Kernels/Core/HostDevice.h"
#include "Kernels/Core/Vectors.h"

namespace isoindex
{

/// A sample of any type, represented exactly as `most + rest`. Only 64-bit integers need `rest`,
/// because a GPU has no long double.
struct Sample
{
  double most = 0;
  double rest = 0;

  template <typename T>
  ISOINDEX_HOST_DEVICE static Sample of(T value)
  {
    if constexpr (std::is_integral_v<T> && sizeof(T) == 8)
      return {static_cast<double>(value - value % 2048), static_cast<double>(value % 2048)};
    else
      return {static_cast<double>(value)};
  }

  /// Stands for a sample outside the grid.
  ISOINDEX_HOST_DEVICE static Sample missing() { return {HUGE_VAL}; }

  ISOINDEX_HOST_DEVICE bool isFinite() const { return std::isfinite(most); }

  ISOINDEX_HOST_DEVICE double minus(const Sample& other) const
  {
    return rest == other.rest ? most - other.most : (most - other.most) + (rest - other.rest);
  }

  ISOINDEX_HOST_DEVICE bool reaches(double isovalue) const
  {
    return rest == 0 ? most >= isovalue : minus({isovalue}) >= 0;
  }
};

/// An edge is crossed at `rise / span` of the way along it.
struct EdgeFraction
{
  double rise = 0;
  double span = 1;
};

/// An edge with one infinite end is crossed at the other.
ISOINDEX_HOST_DEVICE inline EdgeFraction fractionBetween(const Sample& start, const Sample& end,
                                                         double isovalue)
{
  if (const double span = end.minus(start); std::isfinite(span))
    return {Sample{isovalue}.minus(start), span};
  if (!start.isFinite() || !end.isFinite())
    return {start.isFinite() ? 0 : end.isFinite() ? 1 : 0.5};
  return {isovalue / 2 - start.most / 2, end.most / 2 - start.most / 2};
}

ISOINDEX_HOST_DEVICE inline double weightBetween(const Sample& start, const Sample& end,
                                                 double isovalue)
{
  const EdgeFraction fraction = fractionBetween(start, end, isovalue);
  return fraction.rise / fraction.span;
}

/// Twice the derivative in index space. A neighbour that is not finite counts as missing.
ISOINDEX_HOST_DEVICE inline double slopeAt(const Sample& below, const Sample& here,
                                           const Sample& above)
{
  double rise = 0;
  if (below.isFinite() && above.isFinite())
    rise = above.minus(below);
  else if (here.isFinite() && (below.isFinite() || above.isFinite()))
    rise = 2 * (above.isFinite() ? above.minus(here) : here.minus(below));
  // Small enough that interpolating two of them does not overflow.
  constexpr double largest = std::numeric_limits<double>::max() / 4;
  return rise > largest ? largest : rise < -largest ? -largest : rise;
}

/// The difference of the values and of the positions along one axis of a curved grid.
struct AxisDifference
{
  double rise = 0;
  Point run{};
};

/// The difference between the samples `below` and `above` steps away, which are 0 at the grid's
/// boundary. A neighbour that is not finite counts as missing. Both callbacks take an offset in
/// steps.
template <typename ValueAt, typename PositionAt>
ISOINDEX_HOST_DEVICE AxisDifference differenceAlong(int below, int above, ValueAt valueAt,
                                                    PositionAt positionAt)
{
  const int from = valueAt(below).isFinite() ? below : 0;
  const int to = valueAt(above).isFinite() ? above : 0;
  const double rise = valueAt(to).minus(valueAt(from));
  const bool isKnown = from != to && std::isfinite(rise);
  return {isKnown ? rise : 0,
          minus(positionAt(isKnown ? to : above), positionAt(isKnown ? from : below))};
}

/// The gradient from the differences that `differenceOf(axis)` returns. Zero where the grid is
/// degenerate.
template <typename DifferenceOf>
ISOINDEX_HOST_DEVICE Point curvedGradient(DifferenceOf differenceOf)
{
  const AxisDifference x = differenceOf(0);
  const AxisDifference y = differenceOf(1);
  const AxisDifference z = differenceOf(2);
  return gradientOf({x.rise, y.rise, z.rise}, {x.run, y.run, z.run});
}

} // namespace isoindex
