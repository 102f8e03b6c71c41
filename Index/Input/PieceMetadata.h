// What a rank tells the others of its blocks.
#pragma once

#include "Index/Input/Input.h"
#include "Kernels/Parallel/Message.h"

namespace isoindex
{

struct PieceMetadata
{
  int rank = 0;
  GridShape shape;
  ScalarType coordinateType = ScalarType::Float32;
  std::vector<FieldInput> fields;

  // For a structured grid.
  Box ownCells; ///< Around those that are not ghosts, in the indices of its extent.
  bool hasGhostFlags = false;
  bool flagsOwnCells = false;
  Point firstPoint{};

  FieldData fieldData{};

  /// A structured grid must be in memory.
  static PieceMetadata of(const PartInput& part);
  static PieceMetadata take(Message& message, int rank);
  void put(Message& message) const;

  Box ownSamples() const { return ownCells.grown(0, 1, extent()); }
  Box extent() const;

  /// Ghosts too, because nobody else has them.
  void ownAll();

  /// With this shape and these fields, but no cell and no value.
  PartInput emptyPiece() const;
};

void putLayout(const Layout& layout, Message& message);
Layout takeLayout(Message& message);

} // namespace isoindex
