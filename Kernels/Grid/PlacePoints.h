// Turns the samples around crossed edges into points, normals and gradients in world space.
#pragma once

#include "Kernels/Core/Surface.h"
#include "Kernels/Grid/EdgeSamples.h"

namespace isoindex
{

/// The maps from an image's index space to world space.
struct ImageTransform
{
  explicit ImageTransform(const ImageGeometry& geometry);

  using Matrix = std::array<std::array<double, 3>, 3>;

  Index3 first;
  std::array<double, 3> origin;
  Matrix forPoints{};
  Matrix forSlopes{};        ///< Half the inverse transpose, since a slope is twice a gradient.
  bool isLeftHanded = false; ///< From the direction matrix and the signs of the spacing together.
};

/// Writes the points from `firstPoint` on, and their interpolation weights. `edges` must be
/// readable up to `EdgeSamples::capacity`. Returns false if a value in `samples` was not finite, in
/// which case the output is invalid. Every vector target gives the same bits.
bool placePoints(const ImageTransform& transform, const Index3& haloBegin,
                 std::span<const std::uint32_t> edges, const EdgeSamples& samples,
                 EdgeSamples::Column& weights, std::int64_t firstPoint, Surface& surface);

} // namespace isoindex
