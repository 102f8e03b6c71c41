#include "Kernels/Visibility/FrontToBack.h"

namespace isoindex
{

void enclose(std::span<BoxNode> nodes, std::size_t first)
{
  for (std::size_t place = nodes.size(); place-- > first;)
    for (const BoxNode& child : nodes.subspan(nodes[place].firstChild, nodes[place].children))
      nodes[place].bounds.join(child.bounds);
}

std::vector<BoxNode> treeOver(std::span<const Bounds> bounds)
{
  constexpr std::size_t fanOut = 8;
  std::vector<std::size_t> levels{bounds.size()};
  while (levels.back() > 1)
    levels.push_back((levels.back() + fanOut - 1) / fanOut);
  std::vector<BoxNode> nodes;
  for (std::size_t level = levels.size() - 1; level > 0; --level)
  {
    const std::size_t below = nodes.size() + levels[level];
    for (std::size_t first = 0; first < levels[level - 1]; first += fanOut)
      nodes.push_back({{}, below + first, std::min(fanOut, levels[level - 1] - first)});
  }
  for (std::size_t item = 0; item < bounds.size(); ++item)
    nodes.push_back({bounds[item], 0, 0, item});
  enclose(nodes, 0);
  return nodes;
}

void findMeeting(std::span<const BoxNode> nodes, std::size_t root, const Bounds& box,
                 std::vector<std::size_t>& items)
{
  for (std::vector stack{root}; !stack.empty();)
  {
    const BoxNode& node = nodes[stack.back()];
    stack.pop_back();
    if (node.bounds.isEmpty() || !node.bounds.meets(box))
      continue;
    if (node.children == 0)
      items.push_back(node.item);
    for (std::size_t child = 0; child < node.children; ++child)
      stack.push_back(node.firstChild + child);
  }
}

FrontToBack::FrontToBack(std::span<const BoxNode> nodes, std::span<const std::size_t> roots,
                         const OcclusionMap& map)
    : nodes_(nodes), map_(map)
{
  for (const std::size_t root : roots)
    push(root);
}

void FrontToBack::push(std::size_t node)
{
  if (nodes_[node].bounds.isEmpty())
    return;
  if (const Footprint footprint = map_.footprintOf(nodes_[node].bounds);
      !footprint.pixels.isEmpty())
    queue_.emplace(footprint.nearest, node);
}

std::vector<std::size_t> FrontToBack::next(std::size_t count,
                                           const std::function<bool(std::size_t item)>& mayShow)
{
  std::vector<std::size_t> items;
  while (items.size() < count && !queue_.empty())
  {
    const BoxNode& node = nodes_[queue_.top().second];
    queue_.pop();
    if (!map_.shows(node.bounds))
      continue;
    if (node.children == 0 && mayShow(node.item))
      items.push_back(node.item);
    for (std::size_t child = 0; child < node.children; ++child)
      push(node.firstChild + child);
  }
  return items;
}

} // namespace isoindex
