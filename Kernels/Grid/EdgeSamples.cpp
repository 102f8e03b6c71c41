#include "Kernels/Grid/EdgeSamples.h"

#include "Kernels/Core/Sample.h"
#include "Kernels/Grid/Crossings.h"

#include <cmath>
#include <limits>

namespace isoindex
{
namespace
{

template <typename T>
void sampleOneChecked(const EdgeSampler& sampler, std::uint32_t edge, std::size_t slot,
                      EdgeSamples& out)
{
  const Index3 size = sampler.halo.size();
  const Index3& strides = sampler.values.strides;
  Index3 local = EdgeBits::local(edge);
  const int along = EdgeBits::axis(edge);
  const T* sample = sampler.values.at<T>(sampler.halo.begin) + local[0] + local[1] * strides[1] +
                    local[2] * strides[2];

  const auto [rise, span] =
      fractionBetween(Sample::of(*sample), Sample::of(sample[strides[along]]), sampler.isovalue);
  out.rise[slot] = rise;
  out.span[slot] = span;
  if (!sampler.withSlopes)
    return;
  for (auto& slopes : out.slopes)
  {
    for (int axis = 0; axis < 3; ++axis)
      slopes[axis][slot] = slopeAt(
          local[axis] > 0 ? Sample::of(sample[-strides[axis]]) : Sample::missing(),
          Sample::of(*sample),
          local[axis] + 1 < size[axis] ? Sample::of(sample[strides[axis]]) : Sample::missing());
    sample += strides[along];
    ++local[along];
  }
}

} // namespace

void EdgeSampler::sampleChecked(std::span<const std::uint32_t> edges, EdgeSamples& out,
                                std::size_t firstSlot) const
{
  withScalarType(values.type,
                 [&]<typename T>(T)
                 {
                   for (std::size_t slot = 0; slot < edges.size(); ++slot)
                     sampleOneChecked<T>(*this, edges[slot], firstSlot + slot, out);
                 });
}

} // namespace isoindex
