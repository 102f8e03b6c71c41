// The outline that the reader outputs instead of the data.
#pragma once

#include "Index/Store/Store.h"

class vtkDataObject;

namespace isoindex
{

/// Outputs each block as the edges of its bounding box, with an array that has the true range of
/// each field, component and magnitude. ParaView's menus and sliders then work as they do on loaded
/// data.
void makeOutline(const Store& store, std::size_t step, const std::vector<bool>& chosenParts,
                 vtkDataObject* output);

/// Whether a dataset is such an outline, or a copy of one.
bool isOutline(vtkDataObject* data);

} // namespace isoindex
