// Contours AMR data on its dual mesh, into one welded surface (Wald, "A Simple, General, and GPU
// Friendly Method for Computing Dual Mesh and Iso-Surfaces of Adaptive Mesh Refinement (AMR)
// Data").
#pragma once

#include "Kernels/Amr/AmrSource.h"
#include "Kernels/Core/Progress.h"
#include "Kernels/Core/Surface.h"

namespace isoindex
{

struct AmrContourOptions
{
  bool atPoints = false; ///< Whether the contoured field is a point field.
  std::optional<Bounds> region;

  /// The views among the source's cell fields that are interpolated too. In
  /// `SurfaceOptions::carried` they follow the point fields.
  std::vector<std::size_t> interpolatedCellFields{};
};

/// Flat data gives lines. Normals come from gradients. It uses the threads of the current TBB
/// arena, which do not change the result. Throws std::bad_alloc, and whatever `source` and
/// `progress` throw.
Surface contourAmr(AmrSource& source, const SurfaceOptions& options, const AmrContourOptions& amr,
                   const Progress& progress = {});

} // namespace isoindex
