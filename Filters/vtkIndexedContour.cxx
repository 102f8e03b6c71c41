#include "vtkIndexedContour.h"

#include "Filters/Contour.h"
#include "Kernels/Grid/FlyingEdges.h"
#include "Readers/ImageArrays.h"
#include "Readers/OpenIndex.h"
#include "Readers/Reporting.h"
#include "Readers/Upstream.h"

#include <vtkErrorCode.h>
#include <vtkIdTypeArray.h>
#include <vtkInformation.h>
#include <vtkIsoIndexReader.h>
#include <vtkNew.h>
#include <vtkObjectFactory.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>
#include <vtkStringArray.h>

#include <tbb/global_control.h>
#include <tbb/task_arena.h>

#include <utility>

using namespace isoindex;

namespace
{

/// The reader that feeds `filter`, or null if its input is ordinary data. A filter in between has
/// worked on the outline, not on the values, so its effect could not be in the surface.
vtkIsoIndexReader* feedingReader(vtkAlgorithm* filter)
{
  vtkAlgorithm* between = nullptr;
  for (vtkAlgorithm* algorithm : upstreamOf(filter, &vtkIndexedContour::SafeDownCast))
  {
    auto* reader = vtkIsoIndexReader::SafeDownCast(algorithm);
    if (reader != nullptr && between != nullptr)
    {
      const auto index = reader->GetOpenIndex();
      throw Error((index ? index->store.directory().string() : "The index") +
                  " reaches IndexedContour through " + between->GetClassName() +
                  ", which sees only its outline. Connect IndexedContour to the reader, and apply "
                  "that filter to the surface, or to the data before saving the index.");
    }
    if (reader != nullptr)
      return reader;
    if (between == nullptr && !isPostFilter(algorithm))
      between = algorithm;
  }
  return nullptr;
}

void describe(const ContourReport& report, int threads, vtkFieldData* fieldData)
{
  const auto addText = [&](const char* name, const std::string& text)
  {
    const vtkNew<vtkStringArray> array;
    array->SetName(name);
    array->InsertNextValue(text);
    fieldData->AddArray(array);
  };
  const auto addCount = [&](const char* name, std::uint64_t count)
  {
    const vtkNew<vtkIdTypeArray> array;
    array->SetName(name);
    array->InsertNextValue(static_cast<vtkIdType>(count));
    fieldData->AddArray(array);
  };
  addText("Method", report.method);
  addCount("MetaCellsTotal", report.metaCellsTotal);
  addCount("MetaCellsActive", report.metaCellsActive);
  addCount("MetaCellsRead", report.metaCellsRead);
  addCount("BytesRead", report.bytesRead);
  if (report.byKernel)
  {
    addText("VectorTarget", vectorTargetName());
    addCount("Threads", threads);
  }
}

} // namespace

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

int vtkIndexedContour::FillInputPortInformation(int /*port*/, vtkInformation* information)
{
  information->Set(vtkAlgorithm::INPUT_REQUIRED_DATA_TYPE(), "vtkDataSet");
  return 1;
}

std::string vtkIndexedContour::FieldToContour(vtkDataSet* input)
{
  vtkInformation* choice = this->GetInputArrayInformation(0);
  const char* name = choice->Get(vtkDataObject::FIELD_NAME());
  if (name != nullptr && *name != '\0')
  {
    if (choice->Get(vtkDataObject::FIELD_ASSOCIATION()) == vtkDataObject::FIELD_ASSOCIATION_CELLS)
      throw Error(std::string("IndexedContour needs a point field, and \"") + name +
                  "\" was chosen among the cell fields. Apply Cell Data to Point Data first.");
    return name;
  }
  std::vector<vtkDataArray*> fields = pointFieldsOf(input);
  std::erase_if(fields, [](vtkDataArray* array) { return array->GetNumberOfComponents() > 1; });
  if (fields.empty())
    throw Error("The input has no point field of one component to contour by.");
  const auto active = std::ranges::find(fields, input->GetPointData()->GetScalars());
  return (active != fields.end() ? *active : fields.front())->GetName();
}

void vtkIndexedContour::Contour(vtkDataSet* input, vtkPolyData* output)
{
  // Such as a rank with no piece, or a reader that has reported why it is empty.
  if (input->GetNumberOfPoints() == 0)
    return;
  vtkIsoIndexReader* reader = feedingReader(this);
  const ContourRequest request{this->FieldToContour(input), this->Isovalues,
                               this->ComputeNormals,        this->ComputeGradients,
                               this->ComputeScalars,        this->OutputPointsPrecision,
                               this->InterpolateFields,     progressOf(this)};

  const auto available = static_cast<int>(
      tbb::global_control::active_value(tbb::global_control::max_allowed_parallelism));
  const int threads =
      this->NumberOfThreads > 0 ? std::min(this->NumberOfThreads, available) : available;
  const auto index = reader != nullptr ? reader->GetOpenIndex() : nullptr;
  const ContourReport report = tbb::task_arena(threads).execute(
      [&]
      {
        return index ? contourIndex(*index, reader->GetCurrentStep(), request, output)
                     : contourData(input, request, output);
      });
  describe(report, threads, output->GetFieldData());
}

int vtkIndexedContour::RequestData(vtkInformation* /*request*/, vtkInformationVector** inputs,
                                   vtkInformationVector* outputs)
{
  vtkPolyData* output = vtkPolyData::GetData(outputs);
  const auto failure =
      failureOf("The surface", [&] { this->Contour(vtkDataSet::GetData(inputs[0]), output); });
  this->SetErrorCode(failure ? vtkErrorCode::UserError : vtkErrorCode::NoError);
  if (!failure)
    return 1;
  output->Initialize();
  vtkErrorMacro(<< *failure);
  return emptyOutputAfterError;
}
