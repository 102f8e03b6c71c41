// Builds BBIO trees into arrays that they share (Chiang 2003, section 3.2.2).
#pragma once

#include "Index/Build/External/Spool.h"
#include "Index/Search/BbioTree.h"

namespace isoindex
{

class BbioTreeBuilder
{
public:
  /// The lists go straight to `pages`, which must be empty.
  BbioTreeBuilder(PageWriter& pages, ScratchSpace& space, std::size_t memory)
      : pages_(pages), space_(space), memory_(memory), nodes_(space)
  {
  }

  /// Takes the intervals, and returns their tree's root.
  std::uint64_t add(Spool<MetaInterval>& intervals);

  /// Appends the nodes of all trees, and returns their first page.
  std::uint64_t finish();

private:
  std::uint64_t addPage(Spool<MetaInterval>& byLow);
  std::uint64_t addNode(Spool<MetaInterval>& byLow, int level, std::vector<BbioNode>& page);
  void write(const MetaInterval& interval);

  PageWriter& pages_;
  ScratchSpace& space_;
  std::size_t memory_;
  std::uint64_t records_ = 0;
  Spool<BbioNode> nodes_;
};

} // namespace isoindex
