// Contours one part with the kernel that suits it, and hands the arrays to VTK without a copy.
#pragma once

#include "Index/Query/Common/Query.h"
#include "Index/Query/Kernel/Backend.h"
#include "Kernels/Core/Surface.h"

namespace isoindex
{

struct ContourSettings
{
  std::vector<double> isovalues;
  bool normals = false;
  bool gradients = false;
  bool scalars = false;
  int pointPrecision = 0; ///< One of vtkAlgorithm::DesiredOutputPrecision.
  std::optional<Bounds> region{};
  bool dropsDegenerate = false;
  bool joins = false; ///< Whether pieces are joined for more than the normals of a mesh.
  MemoryGuard memory{};
  Backend* backend = nullptr;
  bool narrowIds = false;
};

/// It uses up the part's bricks or patches. Normals may be left as sums, for `joinPieces`.
Surface surfaceOf(KernelInput& part, const ContourSettings& settings, const Progress& progress);

PartResult resultOf(Surface surface, const KernelInput& part);

} // namespace isoindex
