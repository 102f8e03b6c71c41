// The occlusion map of Wang and Chiang 2009, section 3.2.2, on the CPU.
//
// For the ray through each pixel's centre, it stores a depth by which the ray has certainly hit the
// surface. Depths only decrease, so the map depends neither on the order of the occluders nor on
// the threads.
#pragma once

#include "Kernels/Core/Surface.h"
#include "Kernels/Visibility/Footprint.h"
#include "Kernels/Visibility/Raster.h"

namespace isoindex
{

class OcclusionMap
{
public:
  explicit OcclusionMap(const View& view) : view_(view) {}

  const View& view() const { return view_; }

  /// The box's footprint, with margins for the rounding of the surface's points and of the
  /// renderer.
  Footprint footprintOf(const Bounds& box) const { return {view_, widened(box), view_.margin}; }

  /// False only if no pixel can show a primitive within the box.
  bool shows(const Bounds& box) const;

  /// Removes the triangles that no pixel can show, and returns whether there were any. In a porous
  /// surface, most triangles of the visible meta-cells are hidden.
  bool trim(Surface& surface) const;

  /// Zero for each triangle that no pixel can show.
  std::vector<std::uint8_t> showsEach(const ScreenTriangles& triangles) const;

  /// Explicit occluders.
  void addTriangles(const ScreenTriangles& triangles);
  void addTriangles(const Surface& surface)
  {
    addTriangles(ProjectedSurface(view_, surface).triangles);
  }

  /// Implicit occluders: a ray that meets a box of each list has crossed the surface in between.
  /// No near plane may cut the boxes.
  void addSeparated(std::span<const Bounds> below, std::span<const Bounds> above);

private:
  static Bounds widened(const Bounds& box);
  float* depths();

  View view_;
  std::vector<float> depths_; ///< None until there is an occluder.
};

} // namespace isoindex
