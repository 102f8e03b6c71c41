// The kernels on a GPU. They give the bytes that those on the CPU give, and throw DeviceError too.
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

/// The CPU takes the patches that have any but linear volume cells.
Surface contourMesh(Device& device, PatchSource& source, const SurfaceOptions& options,
                    const CellCases& cases, const Progress& progress = {});

} // namespace isoindex
