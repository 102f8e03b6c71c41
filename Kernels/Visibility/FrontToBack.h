// Walks trees of boxes from front to back, and skips the subtrees that a view does not show (Wang
// and Chiang 2009, section 3.2.2).
#pragma once

#include "Kernels/Visibility/OcclusionMap.h"

#include <queue>

namespace isoindex
{

/// A node of a bounding-box tree. In the list of nodes, each comes before its children.
struct BoxNode
{
  Bounds bounds; ///< Empty for a node that is excluded.
  std::size_t firstChild = 0;
  std::size_t children = 0;
  std::size_t item = 0; ///< For a leaf, the caller's index of its object.
};

/// Sets the bounds of each inner node from `first` on to enclose its children.
void enclose(std::span<BoxNode> nodes, std::size_t first);

/// A tree over boxes that are in spatial order, such as that of a Morton curve. The root comes
/// first, and a leaf's item is its box's index.
std::vector<BoxNode> treeOver(std::span<const Bounds> bounds);

/// Appends the items of the leaves below `root` that meet the box.
void findMeeting(std::span<const BoxNode> nodes, std::size_t root, const Bounds& box,
                 std::vector<std::size_t>& items);

/// One priority queue holds the nodes of all trees by their nearest corner, so the trees may
/// overlap.
class FrontToBack
{
public:
  /// The nodes and the map must outlive it. The map may grow between the calls.
  FrontToBack(std::span<const BoxNode> nodes, std::span<const std::size_t> roots,
              const OcclusionMap& map);

  bool isDone() const { return queue_.empty(); }

  /// The items of the next leaves that the map shows. Fewer than `count` only at the end.
  /// A leaf that `mayShow` rejects is skipped too.
  std::vector<std::size_t> next(std::size_t count,
                                const std::function<bool(std::size_t item)>& mayShow);

private:
  using Entry = std::pair<double, std::size_t>;

  void push(std::size_t node);

  std::span<const BoxNode> nodes_;
  const OcclusionMap& map_;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue_;
};

} // namespace isoindex
