#include "Index/Query/View/ActiveTree.h"

#include <numeric>

namespace isoindex
{
namespace
{

/// Ids follow a curve or a partition of space, so a run of them is compact.
ActiveOctree groupsOf(std::span<const MetaCellId> ids)
{
  constexpr std::size_t perGroup = 8;
  std::vector<std::size_t> levels{ids.size()};
  while (levels.back() > 1)
    levels.push_back((levels.back() + perGroup - 1) / perGroup);
  ActiveOctree tree;
  for (std::size_t level = levels.size() - 1; level > 0; --level)
  {
    const std::size_t below = tree.nodes.size() + levels[level];
    for (std::size_t first = 0; first < levels[level - 1]; first += perGroup)
      tree.nodes.push_back({{}, below + first, std::min(perGroup, levels[level - 1] - first)});
  }
  for (const MetaCellId id : ids)
    tree.nodes.push_back({{}, 0, 0, id});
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
    add(tree ? *tree : groupsOf(ids));
    if (!tree)
      break;
  }
  return roots;
}

std::vector<BoxNode> treeOver(std::span<const Bounds> bounds)
{
  std::vector<MetaCellId> items(bounds.size());
  std::iota(items.begin(), items.end(), 0);
  std::vector<BoxNode> nodes;
  for (const ActiveOctree::Node& node : groupsOf(items).nodes)
    nodes.push_back({node.metaCell ? bounds[*node.metaCell] : Bounds(), node.firstChild,
                     node.children, node.metaCell.value_or(0)});
  enclose(nodes, 0);
  return nodes;
}

} // namespace isoindex
