#include "Index/Query/View/ActiveTree.h"

namespace isoindex
{
namespace
{

/// For a structure without an octree. Ids follow a curve or a partition of space, so consecutive
/// ones are close together.
ActiveOctree groupsOf(std::span<const MetaCellId> ids, std::span<const Bounds> bounds)
{
  ActiveOctree tree;
  for (const BoxNode& node : treeOver(bounds))
    tree.nodes.push_back({{},
                          node.firstChild,
                          node.children,
                          node.children == 0 ? std::optional(ids[node.item]) : std::nullopt});
  return tree;
}

} // namespace

std::vector<std::size_t> addActiveTrees(OpenIndex& index, const PartSearch& found,
                                        std::span<const double> isovalues,
                                        std::span<const Bounds> bounds, std::size_t firstItem,
                                        std::vector<BoxNode>& nodes)
{
  const std::vector<MetaCellId>& ids = found.active.metaCells;
  std::vector<bool> placed(ids.size());
  std::vector<std::size_t> roots;
  const auto add = [&](const ActiveOctree& tree)
  {
    const std::size_t root = nodes.size();
    for (const ActiveOctree::Node& node : tree.nodes)
    {
      nodes.push_back({{}, root + node.firstChild, node.children});
      if (!node.metaCell)
        continue;
      // It may be outside the region, or in the tree of another isovalue.
      const std::size_t place = std::ranges::lower_bound(ids, *node.metaCell) - ids.begin();
      if (place == ids.size() || ids[place] != *node.metaCell || placed[place])
        continue;
      placed[place] = true;
      nodes.back() = {bounds[place], 0, 0, firstItem + place};
    }
    enclose(nodes, root);
    if (!tree.nodes.empty())
      roots.push_back(root);
  };
  for (const double isovalue : isovalues)
  {
    const std::optional<ActiveOctree> tree =
        index.store.reading(found.chosen.scalar.name, found.channel.step,
                            [&] { return index.search->activeOctree(found.channel, isovalue); });
    add(tree ? *tree : groupsOf(ids, bounds));
    if (!tree)
      break;
  }
  return roots;
}

} // namespace isoindex
