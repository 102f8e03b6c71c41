// Queries on the external-memory interval tree (Chiang and Silva 1997, section 2).
#pragma once

#include "Index/Search/IntervalTreeLayout.h"
#include "Kernels/Core/ValueRange.h"

namespace isoindex
{

/// The ascending ids of the intervals with low < isovalue <= high. It reads O(log_B N + K/B) pages.
/// Throws CorruptData.
std::vector<MetaCellId> stabIntervalTree(PageReader& tree, double isovalue);

/// The ascending ids of the intervals that meet the range, ends included, each id once.
std::vector<MetaCellId> meetIntervalTree(PageReader& tree, const ValueRange& range);

} // namespace isoindex
