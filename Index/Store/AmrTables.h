// The pages that list an AMR hierarchy's boxes and bricks.
#pragma once

#include "Index/Store/Manifest.h"

#include <functional>

namespace isoindex
{

/// Describes the hierarchy. The result has no tables yet.
AmrRecord recordOf(const AmrHierarchy& hierarchy);

void writeAmrTables(const AmrHierarchy& hierarchy, const std::function<PageWriter()>& newRegion,
                    AmrRecord& record);

/// Throws CorruptData.
AmrHierarchy readHierarchy(const AmrRecord& record, PageReader boxes, PageReader bricks);

} // namespace isoindex
