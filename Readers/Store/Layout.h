// How the parts of a step are arranged in blocks and pieces.
#pragma once

#include <cstdint>
#include <optional>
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

  /// A tree, each node before its children. Its nodes of the kind `Part` are the parts in order.
  std::vector<LayoutNode> nodes{LayoutNode()};
  std::string assembly; ///< The XML of a collection's data assembly, or empty.

  bool operator==(const Layout&) const = default;

  /// All steps must agree in this, because a reader's output keeps its class.
  bool hasRootOf(const Layout& other) const
  {
    return nodes[0].kind == other.nodes[0].kind || (nodes[0].isLeaf() && other.nodes[0].isLeaf());
  }
};

} // namespace isoindex
