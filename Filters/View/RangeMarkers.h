// Keeps culling from changing the view's clipping range and colour maps.
#pragma once

#include "Index/Query/View/ViewWalk.h"

namespace isoindex
{

/// ParaView computes the clipping range, Reset Camera and a colour map's range from the geometry
/// that is shown. So each part gets a few zero-area triangles at opposite corners of its bounds,
/// whose values span each field's range. Throws Error.
void addRangeMarkers(const ViewRequest& request, QueryResult& result);

} // namespace isoindex
