#include "Kernels/Grid/EdgeSamples.h"

#include "Kernels/Grid/Crossings.h"

#include <cmath>
#include <limits>

namespace isoindex
{
namespace
{

template <typename T>
double difference(Exact<T> a, Exact<T> b)
{
  return static_cast<double>(a - b);
}

/// The same as `difference`, and for narrow integers a conversion cheaper.
template <typename T>
double sampleDifference(T a, T b)
{
  if constexpr (std::is_integral_v<T> && sizeof(T) < 8)
    return static_cast<double>(std::int64_t{a} - std::int64_t{b});
  else
    return difference<T>(a, b);
}

template <typename T>
bool isFinite(T value)
{
  if constexpr (std::is_floating_point_v<T>)
    return std::isfinite(value);
  else
    return true;
}

template <typename T>
double carefulSlope(const T* sample, std::int64_t stride, bool hasBelow, bool hasAbove)
{
  hasBelow = hasBelow && isFinite(sample[-stride]);
  hasAbove = hasAbove && isFinite(sample[stride]);
  double slope = 0;
  if (hasBelow && hasAbove)
    slope = difference<T>(sample[stride], sample[-stride]);
  else if ((hasBelow || hasAbove) && isFinite(*sample))
    slope = 2 * difference<T>(sample[hasAbove ? stride : 0], sample[hasBelow ? -stride : 0]);
  // Small enough that interpolating two of them does not overflow.
  constexpr double largest = std::numeric_limits<double>::max() / 4;
  return std::clamp(slope, -largest, largest);
}

template <typename T>
void sampleOneCarefully(const EdgeSampler& sampler, std::uint32_t edge, std::size_t slot,
                        EdgeSamples& out)
{
  const Index3 size = sampler.halo.size();
  const Index3& strides = sampler.values.strides;
  Index3 local = EdgeBits::local(edge);
  const int along = EdgeBits::axis(edge);
  const T* sample = sampler.values.at<T>(sampler.halo.begin) + local[0] + local[1] * strides[1] +
                    local[2] * strides[2];

  const T start = *sample;
  const T end = sample[strides[along]];
  out.rise[slot] = difference<T>(sampler.isovalue, start);
  out.span[slot] = difference<T>(end, start);
  if (!isFinite(start) || !isFinite(end))
  {
    out.rise[slot] = isFinite(start) ? 0 : isFinite(end) ? 1 : 0.5;
    out.span[slot] = 1;
  }
  else if (!std::isfinite(out.span[slot]))
  {
    out.rise[slot] = sampler.isovalue / 2 - static_cast<double>(start) / 2;
    out.span[slot] = static_cast<double>(end) / 2 - static_cast<double>(start) / 2;
  }

  if (!sampler.withSlopes)
    return;
  for (auto& slopes : out.slopes)
  {
    for (int axis = 0; axis < 3; ++axis)
      slopes[axis][slot] =
          carefulSlope(sample, strides[axis], local[axis] > 0, local[axis] + 1 < size[axis]);
    sample += strides[along];
    ++local[along];
  }
}

/// Whether both ends of the edge have all six neighbours.
bool isSurrounded(std::uint32_t edge, const Index3& size)
{
  const Index3 local = EdgeBits::local(edge);
  const int along = EdgeBits::axis(edge);
  bool surrounded = true;
  for (int axis = 0; axis < 3; ++axis)
    surrounded &= local[axis] > 0 && local[axis] + (axis == along ? 2 : 1) < size[axis];
  return surrounded;
}

template <typename T, bool WithSlopes, bool AtBoundary>
void sampleAll(const EdgeSampler& sampler, std::span<const std::uint32_t> edges,
               EdgeSamples& __restrict out)
{
  const Index3 size = sampler.halo.size();
  const Index3 strides = sampler.values.strides;
  const std::int64_t dy = strides[1];
  const std::int64_t dz = strides[2];
  const double isovalue = sampler.isovalue;
  const T* const first = sampler.values.at<T>(sampler.halo.begin);
  for (std::size_t slot = 0; slot < edges.size(); ++slot)
  {
    const std::uint32_t edge = edges[slot];
    if (AtBoundary && !isSurrounded(edge, size))
    {
      sampleOneCarefully<T>(sampler, edge, slot, out);
      continue;
    }
    const Index3 local = EdgeBits::local(edge);
    const T* start = first + local[0] + local[1] * dy + local[2] * dz;
    const T* end = start + strides[EdgeBits::axis(edge)];
    out.rise[slot] = difference<T>(isovalue, *start);
    out.span[slot] = difference<T>(*end, *start);
    if constexpr (WithSlopes)
    {
      for (int side = 0; side < 2; ++side)
      {
        const T* sample = side == 0 ? start : end;
        out.slopes[side][0][slot] = sampleDifference(sample[1], sample[-1]);
        out.slopes[side][1][slot] = sampleDifference(sample[dy], sample[-dy]);
        out.slopes[side][2][slot] = sampleDifference(sample[dz], sample[-dz]);
      }
    }
  }
}

} // namespace

void EdgeSampler::sample(std::span<const std::uint32_t> edges, EdgeSamples& out) const
{
  bool atBoundary = false;
  for (int axis = 0; axis < 3; ++axis)
    atBoundary |= halo.size()[axis] < corners.size()[axis] + 2;
  withScalarType(values.type,
                 [&]<typename T>(T)
                 {
                   if (!withSlopes)
                     sampleAll<T, false, false>(*this, edges, out);
                   else if (atBoundary)
                     sampleAll<T, true, true>(*this, edges, out);
                   else
                     sampleAll<T, true, false>(*this, edges, out);
                 });
}

void EdgeSampler::sampleCarefully(std::span<const std::uint32_t> edges, EdgeSamples& out) const
{
  withScalarType(values.type,
                 [&]<typename T>(T)
                 {
                   for (std::size_t slot = 0; slot < edges.size(); ++slot)
                     sampleOneCarefully<T>(*this, edges[slot], slot, out);
                 });
}

} // namespace isoindex
