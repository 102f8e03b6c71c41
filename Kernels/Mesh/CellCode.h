// The callback that contours a cell which has no case table, such as a polyhedron or a higher-order
// cell. The plugin implements it with VTK's cell classes.
#pragma once

#include "Kernels/Core/ArrayView.h"
#include "Kernels/Core/Cells.h"
#include "Kernels/Core/VectorGradient.h"

#include <functional>
#include <optional>

namespace isoindex
{

/// Whether a cell is contoured by its faces alone, into polygons that may be wound either way.
inline bool isPolyhedral(std::uint8_t type)
{
  return type == cellType::polyhedron || type == cellType::pentagonalPrism ||
         type == cellType::hexagonalPrism;
}

struct CellContour
{
  int corners = 0;                       ///< Of one primitive: 1, 2 or 3.
  std::vector<std::uint32_t> primitives; ///< Their corners, as rows of `weights`.

  /// A row for each point, with the weight of each of the cell's nodes. Rows may repeat.
  std::vector<double> weights;
};

/// Not thread-safe.
class CellCode
{
public:
  CellCode() = default;
  CellCode(const CellCode&) = delete;
  CellCode& operator=(const CellCode&) = delete;
  virtual ~CellCode() = default;

  /// Contours the cell at the isovalue zero. No value is exactly zero. Throws BadMesh.
  virtual void contour(std::uint8_t type, std::span<const Point> nodes,
                       std::span<const double> values, std::span<const std::int64_t> extra,
                       CellContour& out) = 0;

  /// The gradient of a vector at a node, or without one at the cell's centre. Throws BadMesh.
  virtual VectorGradient gradient(std::uint8_t type, std::span<const Point> nodes,
                                  std::span<const Point> values,
                                  std::span<const std::int64_t> extra, std::optional<int> node) = 0;
};

using CellCodeFactory = std::function<std::unique_ptr<CellCode>()>;

} // namespace isoindex
