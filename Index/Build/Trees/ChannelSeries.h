// One channel of one part over the steps at which it keeps its grid.
#pragma once

#include "Index/Build/Common/BuildContext.h"
#include "Index/Build/Common/Draft.h"

namespace isoindex
{

struct ChannelSeries
{
  BuildContext& context;

  /// It has chunks of one page, because a builder may fill a few spools for each step at a time.
  ScratchSpace& buffers;

  const Grid& grid;
  std::vector<PageRegion> drafts; ///< By slot.

  DraftReader read(std::size_t slot, std::uint64_t pagesAtOnce = 8) const
  {
    return DraftReader(context.files->pages(drafts[slot]), pagesAtOnce);
  }
};

} // namespace isoindex
