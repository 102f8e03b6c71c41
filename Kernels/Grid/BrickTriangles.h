// Finishes a brick's triangles after they are written: their winding on curved grids, and their
// cell fields.
#pragma once

#include "Kernels/Core/GridView.h"
#include "Kernels/Core/Surface.h"
#include "Kernels/Grid/BrickSource.h"
#include "Kernels/Grid/Crossings.h"

namespace isoindex
{

class BrickTriangles
{
public:
  /// `triangles` has the bit position of each triangle's cell.
  BrickTriangles(const Box& halo, std::span<const std::uint32_t> triangles, std::int64_t firstId)
      : size_(halo.size()), haloBegin_(halo.begin), firstId_(firstId), triangles_(triangles)
  {
  }

  static bool areNeededFor(const GridFields& fields)
  {
    return fields.coordinates || !fields.cellFields.empty();
  }

  void finish(const GridFields& fields, SurfaceCells& out) const
  {
    if (fields.coordinates)
      windDownGradient(*fields.coordinates, out);
    copyCellFields(fields, out);
  }

private:
  /// The case table is wound for right-handed axes, so this reverses the triangles of left-handed
  /// cells. A collapsed cell follows the majority in its brick.
  void windDownGradient(const GridCoordinates& coordinates, SurfaceCells& out) const;

  void copyCellFields(const GridFields& fields, SurfaceCells& out) const;
  Index3 cellOf(std::uint32_t position) const;

  Index3 size_;
  Index3 haloBegin_;
  std::int64_t firstId_;
  std::span<const std::uint32_t> triangles_;
};

} // namespace isoindex
