#include "vtkIndexedContour.h"

#include "Filters/ContourPart.h"
#include "Kernels/OutputBuffer.h"

#include <vtkObjectFactory.h>
#include <vtkPolyData.h>

#include <utility>

using namespace isoindex;

vtkStandardNewMacro(vtkIndexedContour);

vtkIndexedContour::vtkIndexedContour() : Recycling(std::make_shared<OutputBuffer::Recycling>()) {}

void vtkIndexedContour::SetNumberOfContours(int count)
{
  if (count < 0 || count == std::ssize(this->Isovalues))
    return;
  this->Isovalues.resize(count);
  this->Modified();
}

void vtkIndexedContour::SetValue(int index, double value)
{
  if (index >= std::ssize(this->Isovalues))
    this->SetNumberOfContours(index + 1);
  if (index >= 0 && std::exchange(this->Isovalues[index], value) != value)
    this->Modified();
}

vtkSmartPointer<vtkDataSet> vtkIndexedContour::NewPart() const
{
  return vtkSmartPointer<vtkPolyData>::New();
}

Query vtkIndexedContour::MakeQuery() const
{
  Query query;
  query.isovalues = this->Isovalues;
  // A point field may not take the name of an array that the filter computes.
  query.carries = [any = this->InterpolateFields, normals = this->ComputeNormals,
                   gradients = this->ComputeGradients](const Field& field, const Field& scalar)
  {
    if (field.atCells())
      return any && !(scalar.atCells() && field.name == scalar.name);
    return any && field.name != scalar.name && !(normals && field.name == "Normals") &&
           !(gradients && field.name == "Gradients");
  };
  return query;
}

PartResult vtkIndexedContour::RunPart(OpenPart& part, const Query& /*query*/,
                                      const isoindex::Progress& progress) const
{
  return contourPart(part,
                     {this->Isovalues, this->ComputeNormals, this->ComputeGradients,
                      this->ComputeScalars, this->OutputPointsPrecision},
                     progress);
}
