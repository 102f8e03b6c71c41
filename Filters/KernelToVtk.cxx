#include "Filters/KernelToVtk.h"

#include "Filters/VoxelCases.h"
#include "Kernels/Grid/FlyingEdges.h"
#include "Readers/ImageArrays.h"

#include <vtkAlgorithm.h>
#include <vtkCellArray.h>
#include <vtkNew.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>

namespace isoindex
{
namespace
{

vtkSmartPointer<vtkDataArray> adopt(SurfaceArray& source, std::int64_t tuples,
                                    const std::string& name)
{
  auto array = vtk::TakeSmartPointer(vtkDataArray::CreateDataArray(vtkTypeOf(source.type)));
  array->SetName(name.c_str());
  array->SetNumberOfComponents(source.components);
  if (tuples > 0)
  {
    array->SetVoidArray(source.buffer.release(), tuples * source.components, 0,
                        vtkAbstractArray::VTK_DATA_ARRAY_USER_DEFINED);
    array->SetArrayFreeFunction(&OutputBuffer::free);
  }
  return array;
}

} // namespace

void contourBricksInto(vtkPolyData* output, BrickSource& source, const ImageGeometry& geometry,
                       ScalarType sampleType, const std::vector<Field>& carried,
                       const ContourRequest& request)
{
  SurfaceOptions options;
  options.isovalues = request.isovalues;
  options.normals = request.normals;
  options.gradients = request.gradients;
  options.scalars = request.scalars;
  options.doublePoints = request.pointPrecision == vtkAlgorithm::DOUBLE_PRECISION;
  options.sampleType = sampleType;
  for (const Field& field : carried)
    options.carried.push_back({field.type, field.components});
  Surface surface = contourBricks(source, geometry, options, voxelCases(), request.progress);

  const vtkNew<vtkPoints> points;
  points->SetData(adopt(surface.points, surface.pointCount, "Points"));
  output->SetPoints(points);
  const vtkNew<vtkCellArray> triangles;
  triangles->SetData(adopt(surface.offsets, surface.triangleCount + 1, "offsets"),
                     adopt(surface.connectivity, 3 * surface.triangleCount, "connectivity"));
  output->SetPolys(triangles);

  vtkPointData* attributes = output->GetPointData();
  if (request.scalars)
    attributes->SetScalars(adopt(surface.scalars, surface.pointCount, request.field));
  if (request.normals)
    attributes->SetNormals(adopt(surface.normals, surface.pointCount, "Normals"));
  if (request.gradients)
    attributes->SetVectors(adopt(surface.gradients, surface.pointCount, "Gradients"));
  for (std::size_t i = 0; i < carried.size(); ++i)
    attributes->AddArray(adopt(surface.carried[i], surface.pointCount, carried[i].name));
}

} // namespace isoindex
