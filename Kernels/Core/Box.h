// Boxes of grid indices.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

namespace isoindex
{

using Index3 = std::array<std::int64_t, 3>;

inline std::int64_t product(const Index3& index)
{
  return index[0] * index[1] * index[2];
}

/// A half-open box: from `begin` up to, but not including, `end`.
struct Box
{
  Index3 begin{};
  Index3 end{};

  bool operator==(const Box&) const = default;

  Index3 size() const { return {end[0] - begin[0], end[1] - begin[1], end[2] - begin[2]}; }
  std::int64_t count() const { return product(size()); }

  bool isEmpty() const { return std::ranges::min(size()) <= 0; }

  /// The same box, with indices relative to `origin`.
  Box from(const Index3& origin) const
  {
    return {Box{origin, begin}.size(), Box{origin, end}.size()};
  }

  bool contains(const Box& other) const
  {
    for (int axis = 0; axis < 3; ++axis)
      if (other.begin[axis] < begin[axis] || other.end[axis] > end[axis])
        return false;
    return true;
  }

  /// The cells of a box of samples, each indexed by its first corner. An axis with a single sample
  /// counts as one cell thick.
  Box cells() const
  {
    Box result = *this;
    for (int axis = 0; axis < 3; ++axis)
      result.end[axis] = std::max(end[axis] - 1, begin[axis] + 1);
    return result;
  }

  /// The box with `before` and `after` layers added on each axis, clipped to `within`.
  Box grown(std::int64_t before, std::int64_t after, const Box& within) const
  {
    Box result;
    for (int axis = 0; axis < 3; ++axis)
    {
      result.begin[axis] = std::max(begin[axis] - before, within.begin[axis]);
      result.end[axis] = std::min(end[axis] + after, within.end[axis]);
    }
    return result;
  }

  /// The part that lies in `other` too. It may be empty.
  Box within(const Box& other) const { return grown(0, 0, other); }

  /// The smallest box around this one and `other`.
  Box joined(const Box& other) const
  {
    Box result;
    for (int axis = 0; axis < 3; ++axis)
    {
      result.begin[axis] = std::min(begin[axis], other.begin[axis]);
      result.end[axis] = std::max(end[axis], other.end[axis]);
    }
    return result;
  }
};

/// For boxes that are not empty.
inline bool overlap(const Box& a, const Box& b)
{
  return a.begin[0] < b.end[0] && b.begin[0] < a.end[0] && a.begin[1] < b.end[1] &&
         b.begin[1] < a.end[1] && a.begin[2] < b.end[2] && b.begin[2] < a.end[2];
}

/// Calls `function` with the first index of each x-row of `box`, in memory order.
template <typename Function>
void forEachRow(const Box& box, Function&& function)
{
  for (std::int64_t k = box.begin[2]; k < box.end[2]; ++k)
    for (std::int64_t j = box.begin[1]; j < box.end[1]; ++j)
      function(Index3{box.begin[0], j, k});
}

/// Calls `function` with each index of `box`, in memory order.
template <typename Function>
void forEachIndex(const Box& box, Function&& function)
{
  forEachRow(box,
             [&](Index3 index)
             {
               for (; index[0] < box.end[0]; ++index[0])
                 function(index);
             });
}

} // namespace isoindex
