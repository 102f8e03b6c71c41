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

} // namespace

void EdgeSampler::sampleCarefully(std::span<const std::uint32_t> edges, EdgeSamples& out,
                                  std::size_t firstSlot) const
{
  withScalarType(values.type,
                 [&]<typename T>(T)
                 {
                   for (std::size_t slot = 0; slot < edges.size(); ++slot)
                     sampleOneCarefully<T>(*this, edges[slot], firstSlot + slot, out);
                 });
}

} // namespace isoindex
