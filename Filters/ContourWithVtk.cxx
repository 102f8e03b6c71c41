// For input that the kernels do not cover.
#include "Filters/Contour.h"

#include "Readers/ImageArrays.h"

#include <vtkContourFilter.h>
#include <vtkImageData.h>
#include <vtkImageDataToPointSet.h>
#include <vtkMatrix3x3.h>
#include <vtkNew.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>
#include <vtkStructuredGrid.h>

namespace isoindex
{
namespace
{

/// A copy that shares the arrays, so that VTK's filter does not touch the pipeline's own data.
vtkSmartPointer<vtkDataSet> prepareInput(vtkDataSet* data, const ContourRequest& request)
{
  auto input = vtk::TakeSmartPointer(data->NewInstance());
  input->ShallowCopy(data);
  for (vtkDataArray* array : pointFieldsOf(data))
    if (array->GetName() != request.field && !request.carries(array->GetName()))
      input->GetPointData()->RemoveArray(array->GetName());
  input->GetPointData()->SetActiveScalars(request.field.c_str());

  // VTK's contour ignores an image's direction matrix.
  auto* image = vtkImageData::SafeDownCast(input);
  if (image == nullptr || image->GetDirectionMatrix()->IsIdentity())
    return input;
  const vtkNew<vtkImageDataToPointSet> placed;
  placed->SetInputData(image);
  placed->Update();
  return placed->GetOutput();
}

} // namespace

ContourReport contourWithVtk(vtkDataSet* data, const ContourRequest& request, vtkPolyData* output)
{
  const vtkNew<vtkContourFilter> contour;
  contour->SetInputData(prepareInput(data, request));
  contour->SetInputArrayToProcess(0, 0, 0, vtkDataObject::FIELD_ASSOCIATION_POINTS,
                                  request.field.c_str());
  contour->SetNumberOfContours(static_cast<int>(request.isovalues.size()));
  for (std::size_t i = 0; i < request.isovalues.size(); ++i)
    contour->SetValue(static_cast<int>(i), request.isovalues[i]);
  contour->SetComputeNormals(request.normals ? 1 : 0);
  contour->SetComputeGradients(request.gradients ? 1 : 0);
  contour->SetComputeScalars(request.scalars ? 1 : 0);
  contour->SetOutputPointsPrecision(request.pointPrecision);
  if (!request.isovalues.empty())
  {
    contour->Update();
    output->ShallowCopy(contour->GetOutput());
  }
  return {"vtkContourFilter"};
}

} // namespace isoindex
