// The case tables of the linear cells.
#pragma once

#include "Kernels/Mesh/CellCode.h"

namespace isoindex
{

/// Bit n of a case's number is set if node n is inside.
struct CellCase
{
  std::uint8_t edgeCount = 0;
  std::uint8_t cornerCount = 0;
  std::array<std::array<std::uint8_t, 2>, 12> edges{}; ///< The inside node, then the outside one.
  std::array<std::uint8_t, 18> corners{}; ///< The primitives' corners, as indices into `edges`.
};

struct CellTable
{
  int cornersPerPrimitive = 0;
  /// The cases of a right-handed cell, followed by those of a left-handed one. Triangles face the
  /// outside in both.
  std::vector<CellCase> cases;
};

/// As `handednessOfCell`, by the corner nodes of a higher-order cell.
int handednessOfHigherOrder(std::uint8_t type, std::span<const Point> nodes);

/// How each type of cell is contoured: by a case table if it is linear, and else by a callback.
class CellCases
{
public:
  /// Without a factory, only linear cells can be contoured.
  explicit CellCases(CellCodeFactory factory = {}) : factory_(std::move(factory)) {}

  /// Null for a cell that is not linear. Thread-safe. Throws BadMesh.
  static const CellTable* tableOf(const CellShape& shape);

  /// Throws BadMesh, which names `type`, if there is no factory.
  std::unique_ptr<CellCode> makeCellCode(std::uint8_t type) const;

private:
  CellCodeFactory factory_;
};

} // namespace isoindex
