#include "Index/Search/TimeTree.h"

namespace isoindex
{

std::vector<MetaCellId> searchTimeTree(PageCache& cache, const DataFile& file,
                                       const PageRegion& tree, std::uint64_t slot,
                                       const IntervalQuery& query)
{
  const TimeTreeTrailer trailer =
      Records<TimeTreeTrailer>(cache, file, tree.after(tree.count - 1))[0];
  BbioTrees trees{{cache, file, tree}, {cache, file, tree.after(trailer.bbioNodePage)}};
  Records<TimeTreeNode> nodes(cache, file, tree.after(trailer.timeNodePage));
  std::vector<MetaCellId> ids;
  for (std::uint16_t number = 0;;)
  {
    const TimeTreeNode node = nodes[number];
    trees.find(node.bbioRoot, query, ids);
    const std::uint16_t child = node.children[slot < node.firstOfRight ? 0 : 1];
    if (child == 0)
      return ids;
    if (std::exchange(number, child) >= child)
      throw CorruptData("its tree has a loop");
  }
}

} // namespace isoindex
