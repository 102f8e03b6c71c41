// Contours a cell that has no case table through the `CellCode` callback, into the same fragment as
// the linear cells.
#pragma once

#include "Kernels/Mesh/CellCases.h"
#include "Kernels/Mesh/Fragment.h"
#include "Kernels/Mesh/PatchSource.h"

namespace isoindex
{

struct OtherCell
{
  std::uint32_t number = 0;
  CellShape shape;
  std::span<const std::int64_t> ids; ///< With the extra numbers.
};

/// The callback returns the weights of the nodes in each point. These identify the point, so
/// nothing is merged by position. Not thread-safe.
class OtherCellCutter
{
public:
  explicit OtherCellCutter(const CellCases& cases) : cases_(cases) {}

  /// Throws BadMesh.
  void cut(const MeshPatch& patch, const OtherCell& cell, std::size_t isovalueNumber,
           double isovalue, Fragment& fragment);

private:
  void readNodes(const MeshPatch& patch, std::span<const std::int64_t> nodes, double isovalue,
                 double margin);
  std::span<const double> weightsOf(std::uint32_t point) const;
  void orientPolygons(bool areFans);
  bool isInsideOut(std::uint8_t type, std::span<const std::int64_t> extra);
  std::uint32_t addPoint(const MeshPatch& patch, std::span<const std::int64_t> nodes,
                         std::span<const double> weights, std::size_t isovalueNumber,
                         Fragment& fragment) const;

  const CellCases& cases_;
  std::unique_ptr<CellCode> code_;
  std::vector<Point> positions_;
  std::vector<double> values_;
  CellContour contour_;

  /// For each cell type, the handedness that the callback winds correctly. Zero until it is known.
  std::array<std::int8_t, 256> handednessOfCode_{};
};

} // namespace isoindex
