// The triangles of each of the 256 ways in which a cell's corners can be inside.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

namespace isoindex
{

/// Corner `x + 2y + 4z` of a cell lies at (x, y, z), and is that bit of the cell's case.
class CaseTable
{
public:
  static constexpr int maxTrianglesPerCell = 5;
  static constexpr int triangleBits = 10;

  using Edge = std::array<int, 2>; ///< Its two corners.
  using Triangle = std::array<Edge, 3>;

  /// A case's triangles are the `count` from `first` on.
  struct Case
  {
    std::uint16_t first = 0;
    std::uint16_t count = 0;
  };

  /// The three edges of a triangle, each as `3 * its lower corner + its axis`.
  using Corners = std::array<std::uint8_t, 4>;

  /// Throws std::invalid_argument unless these are triangles on crossed edges of a cell.
  explicit CaseTable(std::span<const std::vector<Triangle>, 256> trianglesByCase);

  const Case* cases() const { return cases_.data(); }
  const Corners* triangles() const { return triangles_.data(); }

  std::size_t triangleCount() const { return triangles_.size(); }

private:
  std::array<Case, 256> cases_{};
  std::vector<Corners> triangles_;
};

} // namespace isoindex
