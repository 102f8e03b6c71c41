// The hierarchy of blocks and partitions that a step's parts are arranged in.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace isoindex
{

struct LayoutNode
{
  enum class Kind : std::uint8_t
  {
    Part,
    Empty,
    MultiBlock,
    MultiPiece,
    Partitioned,
    Collection
  };

  Kind kind = Kind::Part;
  std::optional<std::string> name{};
  std::size_t children = 0;

  bool operator==(const LayoutNode&) const = default;

  bool isLeaf() const { return kind == Kind::Part || kind == Kind::Empty; }
  bool holdsPieces() const { return kind == Kind::MultiPiece || kind == Kind::Partitioned; }
};

struct Layout
{
  static constexpr std::size_t deepest = 64;

  /// The tree in pre-order. Its nodes of the kind `Part` correspond to the step's parts, in order.
  std::vector<LayoutNode> nodes{LayoutNode()};
  std::string assembly; ///< The XML of a collection's data assembly, or empty.

  bool operator==(const Layout&) const = default;

  /// Pieces of one mesh have the same group.
  struct Group
  {
    std::uint32_t number = 0;
    bool hasSeveral = false;
  };

  /// For each part.
  std::vector<Group> groups() const
  {
    std::vector<Group> all;
    for (std::uint32_t number = 0; number < nodes.size(); ++number)
    {
      const std::uint32_t pieces = nodes[number].holdsPieces() ? nodes[number].children : 0;
      const auto parts = std::ranges::count(std::span(nodes).subspan(number, pieces + 1),
                                            LayoutNode::Kind::Part, &LayoutNode::kind);
      all.insert(all.end(), parts, {number, parts > 1});
      number += pieces;
    }
    return all;
  }

  /// Whether both roots are of the same kind. All steps must agree, because a reader's output
  /// cannot change its class.
  bool hasRootOf(const Layout& other) const
  {
    return nodes[0].kind == other.nodes[0].kind || (nodes[0].isLeaf() && other.nodes[0].isLeaf());
  }
};

} // namespace isoindex
