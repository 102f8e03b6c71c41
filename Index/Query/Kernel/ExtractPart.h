// Gathers the cells of one part that pass a filter.
#pragma once

#include "Index/Query/Common/KernelInput.h"
#include "Index/Query/Common/QueryResult.h"
#include "Index/Query/Kernel/KernelResources.h"
#include "Kernels/Core/Progress.h"

namespace isoindex
{

PartResult extractPart(KernelInput& part, const CellFilter& filter,
                       const KernelResources& resources, const Progress& progress);

} // namespace isoindex
