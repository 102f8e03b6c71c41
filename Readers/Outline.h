// What the reader shows in place of the data.
#pragma once

#include "Readers/Store/Manifest.h"

class vtkImageData;
class vtkPolyData;

namespace isoindex
{

/// Gives `image` the geometry, and no arrays.
void shapeImage(const ImageGeometry& geometry, vtkImageData* image);

/// The edges of the step's box, with a point array for each field that has the field's true range.
/// So ParaView's menus and sliders work as they do on loaded data.
void makeOutline(const Manifest& manifest, std::size_t step, vtkPolyData* outline);

} // namespace isoindex
