// The ranges of an array of tuples, in loops that the compiler can vectorise.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <limits>
#include <span>

namespace isoindex
{

/// The running minimum and maximum in each of `Lanes` vector lanes.
template <typename T, std::size_t Lanes>
class Extremes
{
public:
  Extremes()
  {
    lows_.fill(std::numeric_limits<T>::max());
    highs_.fill(std::numeric_limits<T>::lowest());
  }

  void add(const T* __restrict values, std::size_t count)
  {
    for (std::size_t lane = 0; lane < count; ++lane)
    {
      lows_[lane] = values[lane] < lows_[lane] ? values[lane] : lows_[lane];
      highs_[lane] = values[lane] > highs_[lane] ? values[lane] : highs_[lane];
      zeros_[lane] += values[lane] * 0;
    }
  }

  bool allFinite() const
  {
    return std::ranges::all_of(zeros_, [](T zero) { return zero == 0; });
  }

  /// The range over the lanes `first`, `first + step` and so on.
  std::array<double, 2> range(std::size_t first, std::size_t step) const
  {
    std::array<double, 2> ends{lows_[first], highs_[first]};
    for (std::size_t lane = first; lane < Lanes; lane += step)
      ends = {std::min<double>(ends[0], lows_[lane]), std::max<double>(ends[1], highs_[lane])};
    return ends;
  }

private:
  std::array<T, Lanes> lows_;
  std::array<T, Lanes> highs_;
  std::array<T, Lanes> zeros_{}; ///< NaN after a value that is not finite.
};

/// Writes the least and the greatest value of each component. It returns false and writes nothing
/// if there is no value, one is not finite, or the components are an unusual number.
template <typename T>
bool componentRanges(std::span<const T> values, std::size_t components, double* ranges)
{
  constexpr std::size_t lanes = 144;
  if (values.empty() || lanes % components != 0)
    return false;
  Extremes<T, lanes> extremes;
  for (std::size_t first = 0; first < values.size(); first += lanes)
    extremes.add(&values[first], std::min(lanes, values.size() - first));
  if (!extremes.allFinite())
    return false;
  for (std::size_t component = 0; component < components; ++component)
    std::ranges::copy(extremes.range(component, components), ranges + 2 * component);
  return true;
}

/// The same for the lengths of vectors, which must have three components.
template <typename T>
bool lengthRange(std::span<const T> values, std::size_t components, double* range)
{
  constexpr std::size_t lanes = 64;
  if (values.empty() || components != 3)
    return false;
  Extremes<double, lanes> extremes;
  std::array<double, lanes> squares{};
  for (std::size_t first = 0; first < values.size(); first += 3 * lanes)
  {
    const std::size_t count = std::min(lanes, (values.size() - first) / 3);
    const T* vector = &values[first];
    for (std::size_t lane = 0; lane < count; ++lane, vector += 3)
      squares[lane] = double{vector[0]} * vector[0] + double{vector[1]} * vector[1] +
                      double{vector[2]} * vector[2];
    extremes.add(squares.data(), count);
  }
  if (!extremes.allFinite())
    return false;
  std::ranges::transform(extremes.range(0, 1), range, [](double end) { return std::sqrt(end); });
  return true;
}

} // namespace isoindex
