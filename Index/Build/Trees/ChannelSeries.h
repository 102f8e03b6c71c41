// One channel of one part, over the consecutive steps that share its grid.
#pragma once

#include "Index/Build/Common/BuildContext.h"
#include "Index/Build/Common/Draft.h"

namespace isoindex
{

struct ChannelSeries
{
  BuildContext& context;

  /// Scratch space with one-page chunks, because a builder may fill a few spools for every step at
  /// once.
  ScratchSpace& buffers;

  const Grid& grid;
  std::vector<PageRegion> drafts; ///< By slot.

  DraftReader read(std::size_t slot, std::uint64_t pagesAtOnce = 8) const
  {
    return DraftReader(context.files->pages(drafts[slot]), pagesAtOnce);
  }
};

} // namespace isoindex
