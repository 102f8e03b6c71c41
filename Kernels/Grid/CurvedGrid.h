// Points, gradients and winding on a rectilinear or curvilinear grid, which has coordinates in
// place of an image's matrix (Sutton and Hansen 2000, section 3.4).
#pragma once

#include "Kernels/Core/Surface.h"
#include "Kernels/Grid/EdgeSamples.h"

namespace isoindex
{

/// Like `placePoints`. The gradient uses the same central differences for the values and for the
/// coordinates, so it is exact for a linear field. Normals point towards lower values.
void placeCurvedPoints(const GridCoordinates& coordinates, const EdgeSampler& sampler,
                       std::span<const std::uint32_t> edges, EdgeSamples& samples,
                       EdgeSamples::Column& weights, std::int64_t firstPoint, Surface& surface);

/// Positive if the axes of the cell that starts here are right-handed, and zero if it is flat.
int handednessOf(const GridCoordinates& coordinates, const Index3& cell);

} // namespace isoindex
