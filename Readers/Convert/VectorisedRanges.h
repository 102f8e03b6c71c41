// A VTK array that computes its ranges several times faster. Before it draws a new surface,
// ParaView asks every array for four ranges, and the points for their bounds.
#pragma once

#include "Kernels/Fields/Ranges.h"

#include <vtkSmartPointer.h>

namespace isoindex
{

/// It keeps the class name of `Array`, and its copies are ordinary arrays. Unusual cases fall back
/// on VTK's code.
template <typename Array>
class VectorisedRanges final : public Array
{
public:
  static vtkSmartPointer<Array> make()
  {
    auto array = vtk::TakeSmartPointer(new VectorisedRanges);
    array->InitializeObjectBase();
    return array;
  }

protected:
  using Array::ComputeFiniteScalarRange;
  using Array::ComputeFiniteVectorRange;
  using Array::ComputeScalarRange;
  using Array::ComputeVectorRange;
  using Ghosts = const unsigned char*;

  bool ComputeScalarRange(double* ranges, Ghosts ghosts, unsigned char skipped) override
  {
    return tries(componentRanges<Value>, ghosts, ranges) ||
           Array::ComputeScalarRange(ranges, ghosts, skipped);
  }

  bool ComputeFiniteScalarRange(double* ranges, Ghosts ghosts, unsigned char skipped) override
  {
    return tries(componentRanges<Value>, ghosts, ranges) ||
           Array::ComputeFiniteScalarRange(ranges, ghosts, skipped);
  }

  bool ComputeVectorRange(double* range, Ghosts ghosts, unsigned char skipped) override
  {
    return tries(lengthRange<Value>, ghosts, range) ||
           Array::ComputeVectorRange(range, ghosts, skipped);
  }

  bool ComputeFiniteVectorRange(double* range, Ghosts ghosts, unsigned char skipped) override
  {
    return tries(lengthRange<Value>, ghosts, range) ||
           Array::ComputeFiniteVectorRange(range, ghosts, skipped);
  }

private:
  using Value = typename Array::ValueType;

  bool tries(auto find, Ghosts ghosts, double* ranges)
  {
    const std::span<const Value> values(this->GetPointer(0),
                                        this->GetNumberOfTuples() * this->GetNumberOfComponents());
    return ghosts == nullptr && find(values, this->GetNumberOfComponents(), ranges);
  }
};

} // namespace isoindex
