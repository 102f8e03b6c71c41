// Finds out from a client's proxies how a contour is used and shown.
#pragma once

#include "Filters/View/ViewUsage.h"
#include "Filters/View/VtkCamera.h"

#include <vector>

class vtkSMProxy;
class vtkSMSourceProxy;
class vtkSMViewProxy;

namespace isoindex
{

/// A filter, writer, extractor or other proxy that takes the surface's data. Null if there is none.
vtkSMProxy* dataConsumerOf(vtkSMSourceProxy* surface);

struct Display
{
  vtkSMProxy* representation = nullptr;
  vtkSMViewProxy* view = nullptr;
};

/// The surface's visible representations.
std::vector<Display> displaysOf(vtkSMSourceProxy* surface);

/// Whether something is selected on the surface, or about to be in one of its views.
bool isUnderSelection(vtkSMSourceProxy* surface);

/// Whether the surface is only looked at, so that a coarse one would mislead nothing.
inline bool mayPreview(vtkSMSourceProxy* surface)
{
  return dataConsumerOf(surface) == nullptr && !isUnderSelection(surface);
}

/// Whether the selection is by ids, which change with the meta-cells that are shown.
bool hasSelectedIds(vtkSMSourceProxy* surface);

ViewUsage usageOf(const Display& display);

/// For a display whose usage is Translucent or Opaque.
Camera cameraOf(const Display& display);

} // namespace isoindex
