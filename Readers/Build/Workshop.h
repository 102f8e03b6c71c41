// What the writers of a build's parts share: the files, the scratch space and the memory.
#pragma once

#include "Readers/Build/Spool.h"
#include "Readers/Store/Transaction.h"

namespace isoindex
{

/// How the memory limit is shared out.
struct Budget
{
  explicit Budget(std::size_t limit)
      : slab(limit / 8 * 3), blocks(limit / 16), entries(limit / 16), tree(limit / 8),
        sorting(limit / 2)
  {
  }

  std::size_t slab; ///< A reader may hold the last slab while it makes the next.
  std::size_t blocks;
  std::size_t entries;
  std::size_t tree;
  std::size_t sorting; ///< A mesh has no slabs, and sorts and looks up within this instead.
};

struct Workshop
{
  Transaction::NumberedFile values;
  Transaction::NumberedFile pages;
  ScratchSpace scratch;
  Budget budget;
  Compression compression;
};

} // namespace isoindex
