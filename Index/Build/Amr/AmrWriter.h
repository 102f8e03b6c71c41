// Writes the channels of AMR data, reading the input one box after the other.
#pragma once

#include "Index/Build/Grid/GridWriter.h"

namespace isoindex
{

/// Collective, although the first rank does all the writing. `hierarchy` has the part's boxes, in
/// any division into bricks. A channel with the role `Geometry` is at the cells. Returns a
/// `Channel` for each, with a draft instead of a search structure.
std::vector<Channel> writeAmrChannels(BuildContext& context, const AmrHierarchy& hierarchy,
                                      const PartInput& part, std::span<const GridChannel> channels,
                                      const Progress& progress);

} // namespace isoindex
