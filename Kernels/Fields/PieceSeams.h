// Finds the points where the pieces of one mesh meet, so that a cell field gets a single mean
// there.
//
// Pieces arrive as separate meshes, or appended into one. In the latter case, a piece is a range of
// points that no cell connects to the rest. Pieces share no ids, so their points are matched by
// exact position. Coincident points within one piece, as on a baffle, stay separate.
#pragma once

#include "Kernels/Fields/CellAverage.h"
#include "Kernels/Fields/RankBorder.h"

namespace isoindex
{

/// The first point of each piece that was appended into the mesh. Throws BadMesh.
std::vector<std::int64_t> pieceStarts(const MeshSource& mesh);

class PieceSeams
{
public:
  /// Makes as many passes over the points as it needs to sort them within `memory`. Throws BadMesh.
  /// The constructor and `join` are collective, and cover the pieces on all ranks.
  PieceSeams(Ranks& ranks, std::vector<MeshSource> meshes, std::size_t memory);

  /// For each mesh, the means over all pieces. A mesh without the field has no column, and adds
  /// nothing. A ghost cell counts only in the piece that owns it.
  std::vector<std::vector<JoinedValue>> join(std::span<const std::optional<Column>> values) const;

  /// A point on a seam. Its `place` numbers its group of coincident points.
  using Member = RankBorder::Member;

  // For other sums over the pieces.
  std::span<const Member> membersOf(std::size_t mesh) const { return members_[mesh]; }
  std::size_t groupCount() const { return groupCount_; }

  /// Collective. Adds the other ranks' sums to this rank's, which has one for each group.
  template <typename T>
  void addOtherRanks(std::vector<T>& sums) const
  {
    border_.keys.combine(sums, std::plus());
  }

private:
  std::vector<MeshSource> meshes_;
  RankBorder border_;                        ///< Its points form the first groups.
  std::vector<std::vector<Member>> members_; ///< By mesh, then by ascending point.
  std::size_t groupCount_ = 0;
};

} // namespace isoindex
