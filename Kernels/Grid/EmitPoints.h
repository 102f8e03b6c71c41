// Pass 4 of Flying Edges (Schroeder, Maynard and Geveci, section 2.2), the geometry and the fields.
#pragma once

#include "Kernels/Grid/BrickSource.h"
#include "Kernels/Grid/Numbering.h"
#include "Kernels/Grid/PlacePoints.h"

namespace isoindex
{

struct PointScratch
{
  EdgeSamples samples;
  EdgeSamples::Column weights{};
  std::array<std::uint32_t, EdgeSamples::capacity> edges{};
};

/// Writes the points of the seams that the brick owns, with all their attributes.
void emitPoints(const ImageTransform& transform, const EdgeSampler& sampler,
                const GridFields& fields, const CrossingLists& lists,
                const BrickCrossings& crossings, const BrickIds& ids, PointScratch& scratch,
                Surface& surface);

} // namespace isoindex
