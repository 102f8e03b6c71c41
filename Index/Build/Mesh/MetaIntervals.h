// The meta-intervals of a mesh's meta-cell: the connected components of its cells' ranges (Chiang
// 2003, section 3.1). An isovalue in a gap between them costs no read.
#pragma once

#include "Kernels/Core/Bounds.h"
#include "Kernels/Core/Cells.h"

namespace isoindex
{

/// The ranges are sorted and disjoint, with their ends rounded down. A cell with a NaN corner adds
/// nothing.
std::vector<ValueRange> metaIntervalsOf(const Cells& cells, const ArrayView& values,
                                        std::int64_t pointCount);

} // namespace isoindex
