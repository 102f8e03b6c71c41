// Runs the grid kernel for a request, and hands its arrays to VTK without a copy.
#pragma once

#include "Filters/Contour.h"
#include "Kernels/Grid/BrickSource.h"
#include "Readers/Store/Manifest.h"

namespace isoindex
{

/// `carried` describes the views of that name in the source's bricks.
void contourBricksInto(vtkPolyData* output, BrickSource& source, const ImageGeometry& geometry,
                       ScalarType sampleType, const std::vector<Field>& carried,
                       const ContourRequest& request);

} // namespace isoindex
