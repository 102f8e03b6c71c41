// The gradient of a vector within one cell, from the derivatives of the cell's shape functions.
#pragma once

#include "Kernels/Core/VectorGradient.h"
#include "Kernels/Mesh/CellCases.h"

namespace isoindex
{

/// 0 for vertices, 1 for curves, 2 for faces and 3 for volume cells.
int dimensionOfCell(std::uint8_t type);

/// Not thread-safe.
class CellGradient
{
public:
  /// Without a factory, only linear cells can be differentiated.
  explicit CellGradient(CellCodeFactory factory) : cases_(std::move(factory)) {}

  /// The gradient at a node, or without one at the cell's centre. Throws BadMesh.
  VectorGradient at(const CellShape& shape, std::span<const Point> nodes,
                    std::span<const Point> values, std::span<const std::int64_t> extra,
                    std::optional<int> node);

private:
  CellCases cases_;
  std::unique_ptr<CellCode> code_;
};

} // namespace isoindex
