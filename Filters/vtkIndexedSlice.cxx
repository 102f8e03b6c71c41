#include "vtkIndexedSlice.h"

#include "Index/Query/Selection/Slice.h"
#include "Kernels/Core/Vectors.h"
#include "Kernels/Parallel/Ranks.h"

#include <vtkCompositeDataSet.h>
#include <vtkObjectFactory.h>
#include <vtkPlane.h>
#include <vtkPolyData.h>

using namespace isoindex;

vtkStandardNewMacro(vtkIndexedSlice);

vtkIndexedSlice::vtkIndexedSlice() = default;
vtkIndexedSlice::~vtkIndexedSlice() = default;

void vtkIndexedSlice::SetCutFunction(vtkPlane* plane)
{
  this->CutFunction = plane;
  this->Modified();
}

void vtkIndexedSlice::AddOffset(double offset)
{
  this->Offsets.push_back(offset);
  this->Modified();
}

void vtkIndexedSlice::ClearOffsets()
{
  this->Offsets.clear();
  this->Modified();
}

vtkMTimeType vtkIndexedSlice::GetMTime()
{
  return std::max(this->Superclass::GetMTime(),
                  this->CutFunction ? this->CutFunction->GetMTime() : 0);
}

vtkSmartPointer<vtkPointSet> vtkIndexedSlice::NewPart() const
{
  return vtkSmartPointer<vtkPolyData>::New();
}

Query vtkIndexedSlice::MakeQuery() const
{
  if (!this->CutFunction)
    throw Error("IndexedSlice needs a plane as its SliceType.");
  return {};
}

void vtkIndexedSlice::CompleteQuery(Ranks& ranks, vtkDataObject* input, vtkInformation* /*port*/,
                                    Query& query)
{
  Bounds bounds;
  for (vtkDataSet* data : vtkCompositeDataSet::GetDataSets(input))
    if (const double* ends = data->GetBounds(); data->GetNumberOfPoints() > 0)
      bounds.join({{{{ends[0], ends[1]}, {ends[2], ends[3]}, {ends[4], ends[5]}}}});
  for (const Bounds& other : ranks.allOf(bounds))
    bounds.join(other);

  // ParaView's plane has an offset of its own, which shows only in its values.
  Point origin{};
  Point normal{};
  this->CutFunction->GetOrigin(origin.data());
  this->CutFunction->FunctionGradient(origin.data(), normal.data());
  if (const double value = this->CutFunction->FunctionValue(origin.data()); value != 0)
    origin = minus(origin, times(value / dot(normal, normal), normal));
  makeSlice(origin, normal, this->Offsets, bounds, query);
}
