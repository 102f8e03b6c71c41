// Chooses the stride of a preview: a coarse surface that can be shown at once.
#pragma once

#include "Index/Query/Common/Query.h"
#include "Index/Query/Common/QueryResult.h"
#include "Index/Store/Store.h"

namespace isoindex
{

/// The smallest stride whose surface has about `triangles` or fewer, by the table of costs. It is
/// one if the exact surface is that small, or if the step has no structured volume. Throws Error.
std::int64_t previewStride(const Store& store, std::size_t step, const Query& query,
                           double triangles);

inline QueryResult markedAsPreview(QueryResult result)
{
  for (PartResult& part : result.parts)
    part.report.isPreview = true;
  return result;
}

} // namespace isoindex
