// The full scan of data that is in memory.
#include "Filters/Contour.h"

#include "Filters/KernelToVtk.h"
#include "Kernels/Grid/FullScan.h"
#include "Readers/ImageArrays.h"
#include "Readers/Store/Error.h"

#include <vtkImageData.h>
#include <vtkPointData.h>

namespace isoindex
{

ContourReport contourData(vtkDataSet* data, const ContourRequest& request, vtkPolyData* output)
{
  vtkDataArray* values = data->GetPointData()->GetArray(request.field.c_str());
  if (values == nullptr)
    throw Error("The input has no numeric point field \"" + request.field + "\" to contour by.");
  auto* image = vtkImageData::SafeDownCast(data);
  if (image == nullptr || image->GetDataDimension() < 3 || values->GetNumberOfComponents() > 1)
    return contourWithVtk(data, request, output);

  const ImageGeometry geometry = geometryOf(image, extentOf(image));
  ImageArrays arrays(image, geometry.first);
  GridFields fields{arrays.viewsOf(values).front(), {}, arrays.hiddenCells()};
  std::vector<Field> carried;
  for (vtkDataArray* array : pointFieldsOf(image))
    if (request.carries(array->GetName()))
    {
      carried.push_back({array->GetName(), scalarTypeOf(array), array->GetNumberOfComponents()});
      std::ranges::copy(arrays.viewsOf(array), std::back_inserter(fields.carried));
    }

  FullScan source(std::move(fields), request.isovalues.size());
  contourBricksInto(output, source, geometry, scalarTypeOf(values), carried, request);
  return {"FlyingEdges", true};
}

} // namespace isoindex
