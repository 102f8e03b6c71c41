// What the writers of a build's parts share: the files, the scratch space and the memory.
#pragma once

#include "Readers/Build/CostTally.h"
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
  std::size_t sorting; ///< For work that has no slab: on meshes, and on search structures.
};

struct Workshop
{
  Workshop(Transaction& transaction, std::size_t memoryLimit, Compression compression)
      : files(transaction), values(files.fileFor("values")), pages(files.fileFor("pages")),
        draft(files.fileFor("draft")), budget(memoryLimit),
        scratch(files.scratchFile(), budget.tree / 2), costs(scratch), compression(compression)
  {
  }

  Transaction& files;
  Transaction::NumberedFile values;
  Transaction::NumberedFile pages;
  Transaction::NumberedFile draft;
  Budget budget;
  ScratchSpace scratch;
  CostTally costs;
  Compression compression;
};

} // namespace isoindex
