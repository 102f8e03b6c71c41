// Pass 4 of Flying Edges (Schroeder, Maynard and Geveci, section 2.2), the geometry and the fields.
#pragma once

#include "Kernels/Core/KeyNumbers.h"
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

  // For all points of the brick, because its carried fields are interpolated one at a time.
  std::vector<std::uint32_t> allEdges;
  std::vector<double> allWeights;
};

/// The inputs from which one brick's points get their carried fields and keys.
struct PointOrigin
{
  const ImageGeometry& geometry;
  const GridFields& fields;
  Index3 haloBegin;
  std::uint32_t isovalue;
  PointKeys keys;
};

void fillScalars(double isovalue, std::int64_t firstPoint, std::size_t count,
                 SurfaceArray& scalars);

/// Writes the carried fields and the keys, given each point's edge and interpolation weight.
void emitPointFields(const PointOrigin& origin, std::span<const std::uint32_t> edges,
                     const double* weights, std::int64_t firstPoint, Surface& surface);

/// Writes the points of the seams that the brick owns, with all their attributes.
void emitPoints(const ImageTransform& transform, const EdgeSampler& sampler,
                const PointOrigin& origin, const CrossingLists& lists,
                const BrickCrossings& crossings, const BrickIds& ids, PointScratch& scratch,
                Surface& surface);

/// Whether the edge of a key by ids starts on a face of the bricks of `cellsPerSide` cells.
inline bool isOnBrickFace(const PairKey& key, const Index3& first, std::uint32_t cellsPerSide)
{
  const auto isMultiple = [&](std::uint64_t index, int axis)
  { return static_cast<std::uint32_t>(index - first[axis]) % cellsPerSide == 0; };
  return isMultiple(key.a >> 32U, 0) || isMultiple(key.a, 1) || isMultiple(key.b, 2);
}

} // namespace isoindex
