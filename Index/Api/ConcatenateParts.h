// Joins the surfaces of a dataset's blocks into one mesh, without welding them.
#pragma once

#include "Index/Query/Common/QueryResult.h"

namespace isoindex
{

/// The result has the fields that all surfaces with points have, and 64-bit ids as they must. A
/// field whose type differs between them becomes Float64. The parts are left empty.
ResultMesh concatenateParts(std::span<PartResult> parts);

} // namespace isoindex
