// What the reader shows in place of the data.
#pragma once

#include "Index/Store/Store.h"

class vtkDataObject;

namespace isoindex
{

/// The step's blocks, each as the edges of its box. They have an array with the true range for each
/// field, component and magnitude. So ParaView's menus and sliders work as they do on loaded data.
void makeOutline(const Store& store, std::size_t step, vtkDataObject* output);

/// Whether a dataset is such an outline, or a copy of one.
bool isOutline(vtkDataObject* data);

} // namespace isoindex
