// The points where the pieces of one mesh meet, so that a cell field has one mean at each.
//
// Pieces come as separate meshes, or appended into one. There, a piece is a stretch of the points
// that no cell joins to the rest. Pieces share no ids, so their points are matched by exact
// position. Coincident points within one piece, as on a baffle, stay apart.
#pragma once

#include "Kernels/Fields/CellAverage.h"
#include "Kernels/Fields/RankBorder.h"

namespace isoindex
{

class PieceSeams
{
public:
  /// It goes through the points as often as it takes to sort them within `memory`. Throws BadMesh.
  /// Both functions are collective, and the pieces on all ranks count.
  PieceSeams(Ranks& ranks, std::vector<MeshSource> meshes, std::size_t memory);

  /// For each mesh, the means over all pieces. A mesh without the field has no column, and adds
  /// nothing. A ghost cell counts only in the piece that owns it.
  std::vector<std::vector<JoinedValue>> join(std::span<const std::optional<Column>> values) const;

private:
  using Member = RankBorder::Member;

  std::vector<MeshSource> meshes_;
  RankBorder border_;                        ///< Its places are the first groups.
  std::vector<std::vector<Member>> members_; ///< By mesh, then by ascending point.
  std::size_t groupCount_ = 0;
};

} // namespace isoindex
