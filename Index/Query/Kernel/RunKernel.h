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
  CellFilter filter = query.filter;
  if (query.takesData)
    filter.range = {0,
                    0}; // Every cell passes, because a query without a field has zeros as values.
  return query.isovalues ? resultOf(contourPart(part, query, resources, progress), part)
                         : extractPart(part, filter, resources, progress);
}

} // namespace isoindex
