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

  /// A case's edges, one for each triangle corner, as lane indices into two vectors of eight ids.
  /// Lanes of the second vector are stored minus 8. The vectors are loaded from an array of ids at
  /// `3 * position + axis`: the first from the cell's x-row, and the second from the following rows
  /// in y and z.
  using Lanes = std::array<std::int8_t, 16>;

  /// Throws std::invalid_argument unless these are triangles on crossed edges of a cell.
  explicit CaseTable(std::span<const std::vector<Triangle>, 256> trianglesByCase);

  /// With every triangle reversed, for a left-handed image.
  CaseTable mirrored() const;

  const Case* cases() const { return cases_.data(); }
  const Corners* triangles() const { return triangles_.data(); }

  const Lanes* lanes() const { return lanes_.data(); }
  std::size_t triangleCount() const { return triangles_.size(); }

private:
  std::array<Case, 256> cases_{};
  std::vector<Corners> triangles_;
  std::array<Lanes, 256> lanes_{};
};

/// The table that gives the triangles and the winding of VTK's Flying Edges.
const CaseTable& voxelCases();

} // namespace isoindex
