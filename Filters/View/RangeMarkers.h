// Keeps a surface that follows a view from changing that view.
#pragma once

#include "Index/Query/View/ViewWalk.h"

namespace isoindex
{

/// ParaView takes the clipping range, Reset Camera and a colour map's range from what is shown. So
/// each part gets a few triangles without area, at opposite corners of its bounds, whose points
/// span each field's range. Throws Error.
void addRangeMarkers(const ViewRequest& request, QueryResult& result);

} // namespace isoindex
