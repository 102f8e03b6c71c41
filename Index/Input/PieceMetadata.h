// The description of a piece that a rank sends to the other ranks.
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
  Box ownCells; ///< The bounding box of its non-ghost cells, in the indices of its extent.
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

  /// Treats the ghost cells as its own too, for a piece that is the only one.
  void ownAll();

  /// A piece with this shape and these fields, but without cells or values.
  PartInput emptyPiece() const;
};

void putFields(std::span<const FieldInput> fields, Message& message);
std::vector<FieldInput> takeFields(Message& message);

void putLayout(const Layout& layout, Message& message);
Layout takeLayout(Message& message);

} // namespace isoindex
