// The contour kernels on a GPU. Their output is byte-identical to the CPU's. They also throw
// DeviceError.
#pragma once

#include "Kernels/Cuda/Device.h"
#include "Kernels/Grid/FlyingEdges.h"
#include "Kernels/Mesh/ContourMesh.h"

namespace isoindex
{

/// Other fields stay on the host, which interpolates them by the device's weights.
Surface contourBricks(Device& device, BrickSource& source, const ImageGeometry& geometry,
                      const SurfaceOptions& options, const CaseTable& cases,
                      const Progress& progress = {});

/// Patches with cells other than linear volume cells are contoured on the CPU.
Surface contourMesh(Device& device, PatchSource& source, const SurfaceOptions& options,
                    const CellCases& cases, const Progress& progress = {});

} // namespace isoindex
