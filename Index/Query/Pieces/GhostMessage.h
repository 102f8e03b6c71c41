// Sends cells of one piece, with their points and fields, to become ghost cells of another.
#pragma once

#include "Index/Query/Common/ResultMesh.h"
#include "Kernels/Parallel/Message.h"

#include <map>
#include <set>
#include <unordered_map>

namespace isoindex
{

/// One of a mesh's lists of cells, and a cell in it.
using CellAddress = std::pair<std::size_t, std::int64_t>;

/// `globalIds` has one id for each point of the mesh.
void putGhostCells(const ResultMesh& mesh, std::span<const std::int64_t> globalIds,
                   const std::set<CellAddress>& cells, Message& message);

/// Appends the cells that it receives to a mesh. A field that the sender lacks gets zeros.
class GhostReceiver
{
public:
  /// `isCopy` says for each point whether another piece owns it.
  GhostReceiver(ResultMesh& mesh, std::vector<std::uint8_t> isCopy);

  /// Tells it of a point that the mesh already has, so that this is not added again.
  void addKnownPoint(std::int64_t globalId, std::int64_t point) { known_.emplace(globalId, point); }

  void take(Message& message);

  /// Adds the arrays that flag the ghost points and cells, under VTK's name.
  void finish();

private:
  void takePoint(Message& message);
  void takeCell(Message& message);

  ResultMesh& mesh_;
  std::vector<std::uint8_t> isCopy_;
  std::vector<std::int64_t> ownCellCounts_; ///< For each list.
  std::unordered_map<std::int64_t, std::int64_t> known_;
};

} // namespace isoindex
