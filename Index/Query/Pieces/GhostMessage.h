// Some cells of a piece with their points and fields, on their way to become another's ghosts.
#pragma once

#include "Kernels/Core/ArrayView.h"
#include "Kernels/Parallel/Message.h"

#include <vtkIdTypeArray.h>
#include <vtkPointSet.h>

#include <map>
#include <set>
#include <unordered_map>

namespace isoindex
{

/// `ids` are the points' global ones.
void putGhostCells(vtkPointSet* data, vtkIdTypeArray* ids, const std::set<vtkIdType>& cells,
                   Message& message);

/// An array that the sender lacks gets zeros.
class GhostReceiver
{
public:
  GhostReceiver(vtkPointSet* data, std::vector<std::uint8_t> isCopy)
      : data_(data), isCopy_(std::move(isCopy))
  {
  }

  /// Of a point that the piece has already.
  void know(vtkIdType globalId, vtkIdType point) { known_.emplace(globalId, point); }

  void take(Message& message);

  /// Adds the cells, and the arrays that mark the ghosts.
  void finish();

private:
  using Tuples = std::map<std::string, std::string>; ///< The bytes of each array, by its name.

  struct Cell
  {
    int type = 0;
    std::vector<vtkIdType> stream; ///< Its points, or a polyhedron's faces.
    Tuples tuples;
  };

  static Tuples takeTuples(Message& message);
  void addPoint(const Point& position, const Tuples& tuples);
  void mergeCellFields();

  vtkPointSet* data_;
  std::vector<std::uint8_t> isCopy_;
  std::unordered_map<vtkIdType, vtkIdType> known_;
  std::array<std::vector<Cell>, 3> cells_; ///< For each list.
};

} // namespace isoindex
