#include "Index/Search/Tbon.h"

namespace isoindex
{

Tbon::Tbon(PageCache& cache, const DataFile& shapeFile, const PageRegion& shape,
           const DataFile& extremesFile, const PageRegion& extremes)
    : shape_(cache, shapeFile, shape), extremes_(cache, extremesFile, extremes),
      gaps_(cache, extremesFile, extremes.after(tablePages<ValueRange>(nodeCount(shape_[root]))))
{
}

bool Tbon::liesInGap(std::uint64_t number, const IntervalQuery& query)
{
  const auto endsTooEarly = [&](const TbonGap& gap)
  {
    return gap.node != 0 && (gap.node < number || (gap.node == number && query.acceptsLow(gap.to)));
  };
  const std::uint64_t place = gaps_.partitionPoint(0, gaps_.capacity(), endsTooEarly);
  return place < gaps_.capacity() && gaps_[place].node == number &&
         !query.acceptsHigh(gaps_[place].from);
}

/// Breadth first, so that many pages can be requested from the disk at once.
ActiveOctree Tbon::search(const IntervalQuery& query)
{
  ActiveOctree active;
  std::vector<TbonNode> found;
  const auto add = [&](std::uint64_t number)
  {
    if (!query.accepts(extremes_[number]))
      return;
    const TbonNode node = shape_[number];
    if (node.children == 0 && liesInGap(number, query))
      return;
    if (node.children > 0)
    {
      shape_.expect(node.first, node.children);
      extremes_.expect(node.first, node.children);
    }
    found.push_back(node);
    active.nodes.push_back({node.octant()});
    if (node.children == 0)
      active.nodes.back().metaCell = node.first;
  };
  // The top levels are small, so one read for all of them is cheaper than one for each.
  constexpr std::uint64_t topNodes = 1 + 8 + 64 + 512 + 4096;
  extremes_.expect(root, topNodes);
  gaps_.expect(gaps_.capacity() / 2, 1);
  add(root);
  std::uint64_t visited = 0;
  for (std::size_t place = 0; place < found.size(); ++place)
  {
    const TbonNode parent = found[place];
    if (visited += parent.children; visited > shape_.capacity())
      throw CorruptData("its tree has a loop");
    active.nodes[place].firstChild = found.size();
    for (std::uint64_t child = 0; child < parent.children; ++child)
      add(parent.first + child);
    active.nodes[place].children = found.size() - active.nodes[place].firstChild;
  }
  return active;
}

} // namespace isoindex
