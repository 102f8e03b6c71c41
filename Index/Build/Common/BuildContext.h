// The state that all parts of a build share: the files, the scratch space and the memory budget.
#pragma once

#include "Index/Build/Common/CostTableBuilder.h"
#include "Index/Store/Transaction.h"
#include "Kernels/Parallel/Ranks.h"

namespace isoindex
{

/// How the memory limit is divided.
struct MemoryBudget
{
  explicit MemoryBudget(std::size_t limit)
      : slab(limit / 8 * 3), blocks(limit / 16), entries(limit / 16), tree(limit / 8),
        sorting(limit / 2)
  {
  }

  std::size_t slab; ///< A reader may hold the last slab while it makes the next.
  std::size_t blocks;
  std::size_t entries;
  std::size_t tree;
  std::size_t sorting; ///< For the stages that hold no slab: meshes and search structures.
};

/// Each rank appends to its own values file. Only the first rank has the transaction, and writes
/// the pages and the draft. The other ranks run the same code, but write nothing there.
struct BuildContext
{
  /// Collective.
  BuildContext(Ranks& ranks, Transaction* transaction, std::filesystem::path directory,
               std::size_t memoryLimit, Compression compression);

  File scratchFile() const { return scratchFileIn(directory); }

  /// Writes and consumes the records. If there are none, the region has no pages.
  template <typename Record>
  PageRegion writeTable(Spool<Record>& records) const
  {
    PageWriter table = pages.region();
    records.drain([&](const Record& record) { table.append(record); });
    return table.finish();
  }

  /// Lets the small tables of a step with many parts share pages. Call it with zero afterwards.
  void sharePagesFor(std::size_t parts)
  {
    constexpr std::size_t many = 16;
    for (SharedPages& own : shared_)
      own.setSharing(parts >= many);
  }

  /// Collective. Syncs the other ranks' values files, and records their sizes in the transaction.
  void syncValues();

  Ranks& ranks;
  Transaction* files;
  std::filesystem::path directory;
  std::deque<DataFile> ownFiles; ///< The files of a rank that has no transaction.
  Transaction::NumberedFile values;
  Transaction::NumberedFile pages;
  Transaction::NumberedFile draft;
  MemoryBudget budget;
  ScratchSpace scratch;
  CostTableBuilder costs;
  Compression compression;

private:
  Transaction::NumberedFile openValues();
  Transaction::NumberedFile fileFor(std::string_view kind);

  std::array<SharedPages, 2> shared_;
};

} // namespace isoindex
