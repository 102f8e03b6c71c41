// `EdgeSampler::sample`, which takes four edges at a time.

#include "Kernels/Grid/Crossings.h"
#include "Kernels/Grid/EdgeSamples.h"

#include <cstring>
#include <limits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "Kernels/Grid/SampleEdges.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace isoindex::HWY_NAMESPACE
{

// These are the compiler's vectors, because Highway can fill one only by a gather, and that is
// slower than four loads.
constexpr std::size_t group = 4;

template <typename T>
struct Four
{
  using Vector __attribute__((vector_size(group * sizeof(T)))) = T;
};

using Doubles = Four<double>::Vector;

template <typename T>
using Rows = std::array<const T*, group>;

template <typename T>
HWY_INLINE void load(const Rows<T>& rows, std::int64_t step, Doubles& out)
{
  using Lane = std::conditional_t<std::is_same_v<T, std::uint32_t>, double, decltype(+T{})>;
  const typename Four<Lane>::Vector samples{
      static_cast<Lane>(rows[0][step]), static_cast<Lane>(rows[1][step]),
      static_cast<Lane>(rows[2][step]), static_cast<Lane>(rows[3][step])};
  out = Doubles{static_cast<double>(samples[0]), static_cast<double>(samples[1]),
                static_cast<double>(samples[2]), static_cast<double>(samples[3])};
}

HWY_INLINE void storeDifference(const Doubles& high, const Doubles& low, double* out)
{
  const Doubles difference = high - low;
  std::memcpy(out, &difference, sizeof(difference));
}

template <typename T>
HWY_INLINE void storeSlopes(const Rows<T>& rows, std::int64_t dy, std::int64_t dz,
                            std::array<EdgeSamples::Column, 3>& slopes, std::size_t slot)
{
#pragma GCC unroll 3
  for (int axis = 0; axis < 3; ++axis)
  {
    const std::int64_t step = axis == 0 ? 1 : axis == 1 ? dy : dz;
    Doubles above;
    Doubles below;
    load(rows, step, above);
    load(rows, -step, below);
    storeDifference(above, below, &slopes[axis][slot]);
  }
}

/// Whether both ends of the edge have all six neighbours.
HWY_INLINE bool isSurrounded(std::uint32_t edge, const Index3& size)
{
  const Index3 local = EdgeBits::local(edge);
  const int along = EdgeBits::axis(edge);
  bool surrounded = true;
  for (int axis = 0; axis < 3; ++axis)
    surrounded &= local[axis] > 0 && local[axis] + (axis == along ? 2 : 1) < size[axis];
  return surrounded;
}

template <typename T>
void sampleGroups(const EdgeSampler& sampler, std::span<const std::uint32_t> edges,
                  EdgeSamples& HWY_RESTRICT out)
{
  const Index3 size = sampler.halo.size();
  const std::int64_t dy = sampler.values.strides[1];
  const std::int64_t dz = sampler.values.strides[2];
  const bool withSlopes = sampler.withSlopes;
  bool atBoundary = false;
  for (int axis = 0; axis < 3; ++axis)
    atBoundary |= withSlopes && size[axis] < sampler.corners.size()[axis] + 2;

  // Vector instructions have a multiply for unsigned 32-bit operands, so the strides are cast to
  // that.
  std::array<std::uint64_t, EdgeSamples::capacity + group> starts;
  std::array<std::uint64_t, EdgeSamples::capacity + group> ends;
  const std::size_t count = edges.size();
  for (std::size_t slot = 0; slot < count; ++slot)
  {
    const std::uint32_t edge = edges[slot];
    const int axis = EdgeBits::axis(edge);
    starts[slot] = (edge & 255U) +
                   std::uint64_t{edge >> 8 & 255U} * static_cast<std::uint32_t>(dy) +
                   std::uint64_t{edge >> 16 & 255U} * static_cast<std::uint32_t>(dz);
    ends[slot] = starts[slot] + static_cast<std::uint32_t>(axis == 0 ? 1 : axis == 1 ? dy : dz);
  }
  std::fill_n(&starts[count], group, starts[count - 1]);
  std::fill_n(&ends[count], group, ends[count - 1]);

  const T* const first = sampler.values.at<T>(sampler.halo.begin);
  const Doubles isovalue{sampler.isovalue, sampler.isovalue, sampler.isovalue, sampler.isovalue};
  for (std::size_t slot = 0; slot < count; slot += group)
  {
    if (atBoundary)
    {
      const auto some = edges.subspan(slot, std::min(group, count - slot));
      bool surrounded = true;
      for (const std::uint32_t edge : some)
        surrounded &= isSurrounded(edge, size);
      if (!surrounded)
      {
        sampler.sampleChecked(some, out, slot);
        continue;
      }
    }
    const auto rowsAt = [&](const std::uint64_t* at) HWY_ATTR -> Rows<T> {
      return {first + at[0], first + at[1], first + at[2], first + at[3]};
    };
    Doubles start;
    Doubles end;
    const Rows<T> low = rowsAt(&starts[slot]);
    load(low, 0, start);
    if (withSlopes)
      storeSlopes(low, dy, dz, out.slopes[0], slot);
    const Rows<T> high = rowsAt(&ends[slot]);
    load(high, 0, end);
    if (withSlopes)
      storeSlopes(high, dy, dz, out.slopes[1], slot);
    storeDifference(isovalue, start, &out.rise[slot]);
    storeDifference(end, start, &out.span[slot]);
  }
}

void sampleAll(const EdgeSampler& sampler, std::span<const std::uint32_t> edges, EdgeSamples& out)
{
  if (sampler.values.strides[2] > std::numeric_limits<std::uint32_t>::max())
    return sampler.sampleChecked(edges, out);
  withScalarType(sampler.values.type,
                 [&]<typename T>(T) HWY_ATTR
                 {
                   // A double cannot hold these.
                   if constexpr (std::is_integral_v<T> && sizeof(T) == 8)
                     sampler.sampleChecked(edges, out);
                   else
                     sampleGroups<T>(sampler, edges, out);
                 });
}

} // namespace isoindex::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace isoindex
{

HWY_EXPORT(sampleAll);

void EdgeSampler::sample(std::span<const std::uint32_t> edges, EdgeSamples& out) const
{
  HWY_DYNAMIC_DISPATCH(sampleAll)(*this, edges, out);
}

} // namespace isoindex
#endif
