// Gathers the cells of one part that pass a filter into an unstructured grid.
#pragma once

#include "Index/Query/Common/Query.h"

namespace isoindex
{

PartResult extractPart(KernelInput& part, const CellFilter& filter, const MemoryGuard& memory,
                       const Progress& progress);

} // namespace isoindex
