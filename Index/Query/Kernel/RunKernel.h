// Runs the kernel that a query asks for on one part.
#pragma once

#include "Index/Query/Kernel/ContourPart.h"
#include "Index/Query/Kernel/ExtractPart.h"

namespace isoindex
{

/// The report's method is the kernel's name.
inline PartResult runKernel(KernelInput& part, const Query& query, const KernelResources& resources,
                            const Progress& progress)
{
  return query.isovalues ? resultOf(contourPart(part, query, resources, progress), part)
                         : extractPart(part, query.filter, resources, progress);
}

} // namespace isoindex
