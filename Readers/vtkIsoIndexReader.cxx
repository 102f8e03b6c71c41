#include "vtkIsoIndexReader.h"

#include "Readers/Blocks.h"
#include "Readers/OpenIndex.h"
#include "Readers/Outline.h"
#include "Readers/Reporting.h"

#include <vtkErrorCode.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkObjectFactory.h>
#include <vtkPolyData.h>
#include <vtkStreamingDemandDrivenPipeline.h>

#include <utility>

using namespace isoindex;
using Pipeline = vtkStreamingDemandDrivenPipeline;

vtkStandardNewMacro(vtkIsoIndexReader);

vtkIsoIndexReader::vtkIsoIndexReader()
{
  this->SetNumberOfInputPorts(0);
}

void vtkIsoIndexReader::SetFileName(const char* name)
{
  const std::string given = name != nullptr ? name : "";
  if (std::exchange(this->FileName, given) != given)
    this->Reload();
}

void vtkIsoIndexReader::SetCacheSize(int size)
{
  this->CacheSize = std::max(size, 0);
  if (this->Index)
    this->Index->store.cache().setCapacity(static_cast<std::size_t>(this->CacheSize) << 20);
}

void vtkIsoIndexReader::Reload()
{
  this->Index.reset();
  this->Modified();
}

void vtkIsoIndexReader::Open()
{
  if (this->FileName.empty())
    throw Error("IsoIndexReader needs a FileName.");
  this->Index = std::make_shared<OpenIndex>(this->FileName);
  this->SetCacheSize(this->CacheSize);
}

int vtkIsoIndexReader::RequestDataObject(vtkInformation* /*request*/,
                                         vtkInformationVector** /*inputs*/,
                                         vtkInformationVector* outputs)
{
  if (!this->Index)
  {
    const auto failure = failureOf(this->FileName, [this] { this->Open(); });
    this->SetErrorCode(failure ? vtkErrorCode::FileFormatError : vtkErrorCode::NoError);
    if (failure)
      vtkErrorMacro(<< *failure);
  }
  vtkSmartPointer<vtkDataObject> model =
      this->Index ? newCompositeLike(this->Index->store.manifest().layouts.front()) : nullptr;
  if (!model)
    model = vtkSmartPointer<vtkPolyData>::New();
  provideOutput(outputs->GetInformationObject(0), model);
  return 1;
}

int vtkIsoIndexReader::RequestInformation(vtkInformation* /*request*/,
                                          vtkInformationVector** /*inputs*/,
                                          vtkInformationVector* outputs)
{
  std::vector<double> times;
  if (this->Index && this->Index->store.manifest().hasTime)
    std::ranges::transform(this->Index->store.manifest().steps, std::back_inserter(times),
                           &Step::time);
  announceTimes(outputs->GetInformationObject(0), times);
  return 1;
}

int vtkIsoIndexReader::RequestData(vtkInformation* /*request*/, vtkInformationVector** /*inputs*/,
                                   vtkInformationVector* outputs)
{
  if (!this->Index)
    return emptyOutputAfterError;
  vtkInformation* information = outputs->GetInformationObject(0);
  const Manifest& manifest = this->Index->store.manifest();
  this->CurrentStep = information->Has(Pipeline::UPDATE_TIME_STEP()) != 0
                          ? manifest.stepAt(information->Get(Pipeline::UPDATE_TIME_STEP()))
                          : 0;
  vtkDataObject* output = vtkDataObject::GetData(information);
  makeOutline(manifest, this->CurrentStep, output);
  if (manifest.hasTime)
    output->GetInformation()->Set(vtkDataObject::DATA_TIME_STEP(),
                                  manifest.steps[this->CurrentStep].time);
  return 1;
}
