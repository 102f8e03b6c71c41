#include "vtkIsoIndexReader.h"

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

int vtkIsoIndexReader::RequestInformation(vtkInformation* /*request*/,
                                          vtkInformationVector** /*inputs*/,
                                          vtkInformationVector* outputs)
{
  vtkInformation* information = outputs->GetInformationObject(0);
  information->Remove(Pipeline::TIME_STEPS());
  information->Remove(Pipeline::TIME_RANGE());
  if (!this->Index)
  {
    const auto failure = failureOf(this->FileName, [this] { this->Open(); });
    this->SetErrorCode(failure ? vtkErrorCode::FileFormatError : vtkErrorCode::NoError);
    if (failure)
    {
      vtkErrorMacro(<< *failure);
      return emptyOutputAfterError;
    }
  }

  const Manifest& manifest = this->Index->store.manifest();
  if (manifest.hasTime)
  {
    std::vector<double> times(manifest.steps.size());
    std::ranges::transform(manifest.steps, times.begin(), &Step::time);
    const std::array range{times.front(), times.back()};
    information->Set(Pipeline::TIME_STEPS(), times.data(), static_cast<int>(times.size()));
    information->Set(Pipeline::TIME_RANGE(), range.data(), 2);
  }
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
  vtkPolyData* output = vtkPolyData::GetData(information);
  makeOutline(manifest, this->CurrentStep, output);
  if (manifest.hasTime)
    output->GetInformation()->Set(vtkDataObject::DATA_TIME_STEP(),
                                  manifest.steps[this->CurrentStep].time);
  return 1;
}
