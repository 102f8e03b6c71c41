// Writes the points and primitives of one brick's cut into the surface.
#pragma once

#include "Kernels/Amr/CutBrick.h"
#include "Kernels/Grid/EmitPoints.h"

namespace isoindex
{

/// The ids that a cut gets in the surface.
struct CutIds
{
  std::int64_t firstInner = 0;
  /// Of the seam points, and then the border points. Those below `firstInner` were written by
  /// another brick. The other seam points follow the inner points.
  std::vector<std::int64_t> ofShared;
  std::int64_t firstPrimitive = 0;
};

/// A brick as an image whose samples are those of its halo box, counted from zero.
struct BrickImage
{
  ImageGeometry geometry;
  GridFields fields; ///< Its carried fields lie at the same places as its values.
};

/// It leaves the normals and gradients of border points to the caller, and uses up the cut.
void emitCut(const BrickImage& image, BrickCut& cut, double isovalue, const CutIds& ids,
             PointScratch& scratch, Surface& surface);

/// A point field at the centres of the leaves, as a packed view of the halo box. It is trilinear in
/// the brick's own nodes, and so extrapolated in the halo.
GridView atLeafCentres(const Neighbourhood& around, const LeafMap& leaves, const GridView& block,
                       std::vector<std::byte>& buffer);

} // namespace isoindex
