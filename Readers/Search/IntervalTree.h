// The stabbing query on the external-memory interval tree (Chiang and Silva 1997, section 2).
#pragma once

#include "Readers/Search/IntervalTreeLayout.h"

namespace isoindex
{

/// The ascending ids of the intervals with low < isovalue <= high. It reads O(log_B N + K/B) pages.
/// Throws Damage.
std::vector<MetaCellId> stabIntervalTree(PageReader& tree, double isovalue);

} // namespace isoindex
