#include "vtkToffReader.h"

#include "Index/Build/Mesh/Toff.h"
#include "Index/Store/Error.h"
#include "Readers/Convert/Fields.h"
#include "Readers/Pipeline/Reporting.h"

#include <vtkCellArray.h>
#include <vtkErrorCode.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkObjectFactory.h>
#include <vtkPointData.h>
#include <vtkStreamingDemandDrivenPipeline.h>
#include <vtkUnstructuredGrid.h>

#include <numeric>

using namespace isoindex;
using Pipeline = vtkStreamingDemandDrivenPipeline;

namespace
{

/// It grows with the file's actual content, because the counts in the header are untrusted.
struct GrowingArray
{
  template <typename T>
  void append(const T& tuple)
  {
    array.buffer.reserve((count + 1) * sizeof(T), true);
    array.buffer.as<T>()[count++] = tuple;
  }

  vtkSmartPointer<vtkDataArray> finish(const std::string& name)
  {
    array.buffer.trim(array.bytesOf(count));
    ResultArray result({name}, array, count);
    return adoptArray(result);
  }

  SurfaceArray array;
  std::int64_t count = 0;
};

} // namespace

vtkStandardNewMacro(vtkToffReader);

vtkToffReader::vtkToffReader()
{
  this->SetNumberOfInputPorts(0);
}

void vtkToffReader::AddFileName(const char* name)
{
  this->FileNames.emplace_back(name != nullptr ? name : "");
  this->Modified();
}

void vtkToffReader::RemoveAllFileNames()
{
  this->FileNames.clear();
  this->Modified();
}

std::string vtkToffReader::GetFileNameAt(double time) const
{
  if (this->FileNames.empty())
    return {};
  const auto last = static_cast<double>(this->FileNames.size() - 1);
  return this->FileNames[time > 0 ? static_cast<std::size_t>(std::min(time, last)) : 0];
}

int vtkToffReader::RequestInformation(vtkInformation* /*request*/,
                                      vtkInformationVector** /*inputs*/,
                                      vtkInformationVector* outputs)
{
  std::vector<double> times(this->FileNames.size() > 1 ? this->FileNames.size() : 0);
  std::iota(times.begin(), times.end(), 0);
  announceTimes(outputs->GetInformationObject(0), times);
  return 1;
}

void vtkToffReader::Read(const std::string& file, vtkUnstructuredGrid* output)
{
  if (file.empty())
    throw Error("The Toff reader needs FileNames.");
  GrowingArray positions{{ScalarType::Float64, 3}};
  GrowingArray scalars{{ScalarType::Float64, 1}};
  GrowingArray ids{{ScalarType::Int64, 1}};
  GrowingArray offsets{{ScalarType::Int64, 1}};
  offsets.append(ids.count);
  const auto addVertices = [&](std::span<const std::array<double, 4>> vertices)
  {
    for (const auto& [x, y, z, scalar] : vertices)
    {
      positions.append(Point{x, y, z});
      scalars.append(scalar);
    }
  };
  const auto addTetrahedra = [&](std::span<const std::array<std::int64_t, 4>> tetrahedra)
  {
    for (const std::array<std::int64_t, 4>& corners : tetrahedra)
    {
      for (const std::int64_t id : corners)
        ids.append(id);
      offsets.append(ids.count);
    }
  };
  readToff(file, {addVertices, addTetrahedra}, progressOf(this));

  const vtkNew<vtkPoints> points;
  points->SetData(positions.finish("Points"));
  output->SetPoints(points);
  output->GetPointData()->SetScalars(scalars.finish(toffField().name));
  const vtkNew<vtkCellArray> cells;
  cells->SetData(offsets.finish("offsets"), ids.finish("connectivity"));
  output->SetCells(VTK_TETRA, cells);
}

int vtkToffReader::RequestData(vtkInformation* /*request*/, vtkInformationVector** /*inputs*/,
                               vtkInformationVector* outputs)
{
  vtkInformation* port = outputs->GetInformationObject(0);
  const std::string file = this->GetFileNameAt(
      port->Has(Pipeline::UPDATE_TIME_STEP()) != 0 ? port->Get(Pipeline::UPDATE_TIME_STEP()) : 0);
  Ranks alone;
  succeeds(this, alone, file, [&] { this->Read(file, vtkUnstructuredGrid::GetData(port)); });
  return emptyOutputAfterError;
}
