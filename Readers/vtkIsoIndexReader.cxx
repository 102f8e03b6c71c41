#include "vtkIsoIndexReader.h"

#include "Index/Query/Common/OpenIndex.h"
#include "Readers/Convert/Blocks.h"
#include "Readers/Outline/BlockChoice.h"
#include "Readers/Outline/CostOutput.h"
#include "Readers/Outline/Outline.h"
#include "Readers/Outline/Statistics.h"
#include "Readers/Pipeline/Cluster.h"
#include "Readers/Pipeline/Reporting.h"

#include <vtkErrorCode.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkObjectFactory.h>
#include <vtkPolyData.h>
#include <vtkStreamingDemandDrivenPipeline.h>
#include <vtkTable.h>

#include <utility>

#include <set>

using namespace isoindex;
using Pipeline = vtkStreamingDemandDrivenPipeline;

vtkStandardNewMacro(vtkIsoIndexReader);

vtkIsoIndexReader::vtkIsoIndexReader()
{
  this->SetNumberOfInputPorts(0);
  this->SetNumberOfOutputPorts(2);
}

int vtkIsoIndexReader::FillOutputPortInformation(int port, vtkInformation* information)
{
  information->Set(vtkDataObject::DATA_TYPE_NAME(), port == 0 ? "vtkDataObject" : "vtkTable");
  return 1;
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
  if (!this->Index)
    return;
  this->Index->prefetcher.stop();
  this->Index->prefetches = this->Prefetch && this->CacheSize > 0;
  this->Index->cacheSize = static_cast<std::size_t>(this->CacheSize) << 20;
  this->Index->store.cache().setCapacity(this->Index->cacheSize);
}

void vtkIsoIndexReader::SetPrefetch(bool prefetch)
{
  this->Prefetch = prefetch;
  this->SetCacheSize(this->CacheSize);
}

void vtkIsoIndexReader::AddBlock(const char* selector)
{
  if (selector != nullptr && *selector != '\0')
    this->Blocks.emplace_back(selector);
  this->Modified();
}

void vtkIsoIndexReader::ClearBlocks()
{
  this->Blocks.clear();
  this->Modified();
}

vtkDataAssembly* vtkIsoIndexReader::GetAssembly()
{
  if (this->Index && !this->Assembly)
    this->Assembly = blockTreeOf(
        *std::ranges::max_element(this->Index->store.manifest().layouts, {},
                                  [](const Layout& layout) { return layout.nodes.size(); }));
  return this->Assembly;
}

int vtkIsoIndexReader::GetAssemblyTag()
{
  return this->GetAssembly() != nullptr ? static_cast<int>(this->Index->store.serialNumber()) : 0;
}

vtkStringArray* vtkIsoIndexReader::GetCostFieldNames()
{
  this->CostFieldNames->Initialize();
  if (this->Index)
    for (const std::string& name : scalarNames(this->Index->store.manifest()))
      this->CostFieldNames->InsertNextValue(name);
  return this->CostFieldNames;
}

vtkStringArray* vtkIsoIndexReader::GetFieldNames()
{
  this->FieldNames->Initialize();
  std::set<std::string> seen;
  if (this->Index)
    for (const Field& field : this->Index->store.manifest().fields)
      if (seen.insert(field.name).second)
        this->FieldNames->InsertNextValue(field.name);
  return this->FieldNames;
}

vtkStringArray* vtkIsoIndexReader::GetStatistics()
{
  this->Statistics->Initialize();
  const auto describe = [&]
  {
    for (const std::string& text : statisticsOf(this->Index->store, this->CurrentStep))
      this->Statistics->InsertNextValue(text);
  };
  // RequestData reports a step that cannot be read.
  if (this->Index && this->CurrentStep < this->Index->store.manifest().steps.size())
    errorMessageOf("", describe);
  return this->Statistics;
}

void vtkIsoIndexReader::Reload()
{
  this->Assembly = nullptr;
  this->Index.reset();
  this->Modified();
}

void vtkIsoIndexReader::Open(Ranks& ranks)
{
  if (this->FileName.empty())
    throw Error("IsoIndexReader needs a FileName.");
  this->Index = std::make_shared<OpenIndex>(
      this->FileName, ranks.isAlone() ? Store::Opening::AllAtOnce : Store::Opening::OnDemand);
  this->Index->ranksOnNode = nodeShareOf(ranks).ranks;
  std::string files;
  for (const FileRecord& file : this->Index->store.manifest().files)
    files += file.name + std::to_string(file.size);
  if (ranks.fromFirst(files) != files)
    throw Error(this->FileName +
                " is not the same on all ranks. If it was being written, reload it.");
  this->SetCacheSize(this->CacheSize);
}

int vtkIsoIndexReader::RequestDataObject(vtkInformation* /*request*/,
                                         vtkInformationVector** /*inputs*/,
                                         vtkInformationVector* outputs)
{
  if (Ranks ranks = allRanks();
      !this->Index && !succeeds(this, ranks, this->FileName, [&] { this->Open(ranks); }))
    this->Index.reset();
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
    times = this->Index->store.manifest().times();
  for (const int port : {0, 1})
  {
    announceTimes(outputs->GetInformationObject(port), times);
    outputs->GetInformationObject(port)->Set(CAN_HANDLE_PIECE_REQUEST(), 1);
  }
  return 1;
}

int vtkIsoIndexReader::RequestData(vtkInformation* request, vtkInformationVector** /*inputs*/,
                                   vtkInformationVector* outputs)
{
  if (!this->Index)
    return emptyOutputAfterError;
  const Store& store = this->Index->store;
  const Manifest& manifest = store.manifest();
  vtkInformation* asked =
      outputs->GetInformationObject(std::max(request->Get(vtkExecutive::FROM_OUTPUT_PORT()), 0));
  this->CurrentStep = asked->Has(Pipeline::UPDATE_TIME_STEP()) != 0
                          ? manifest.stepAt(asked->Get(Pipeline::UPDATE_TIME_STEP()))
                          : 0;
  const Piece piece = requestedPiece(asked);

  // The contour does not depend on this field, and may go on after a rebuild that has dropped it.
  if (piece.number == 0 && !this->CostField.empty() && !hasScalar(manifest, this->CostField) &&
      std::exchange(this->MissingCostField, this->CostField) != this->CostField)
    vtkWarningMacro(<< store.directory().string() << " has no field \"" << this->CostField
                    << "\" for CostField. It has " << quoted(scalarNames(manifest)) << ".");
  const auto read = [&]
  {
    BlockChoice choice =
        chooseBlocks(manifest.layouts[manifest.steps[this->CurrentStep].layout], this->Blocks);
    if (std::exchange(this->UnknownBlocks, choice.unknown) != choice.unknown &&
        !choice.unknown.empty() && piece.number == 0)
      vtkWarningMacro(<< store.directory().string() << " has no block "
                      << quoted(std::span(choice.unknown)) << " for Blocks.");
    this->ChosenParts = std::move(choice.parts);
    makeOutline(store, this->CurrentStep, this->ChosenParts, vtkDataObject::GetData(outputs, 0));
    if (piece.number == 0)
      makeCostTable(store, this->CurrentStep, this->CostField, vtkTable::GetData(outputs, 1));
  };
  if (Ranks ranks = ranksFor(piece); !succeeds(this, ranks, this->FileName, read))
    vtkDataObject::GetData(outputs, 0)->Initialize();
  for (int port = 0; manifest.hasTime && port < 2; ++port)
    vtkDataObject::GetData(outputs, port)
        ->GetInformation()
        ->Set(vtkDataObject::DATA_TIME_STEP(), manifest.steps[this->CurrentStep].time);
  return 1;
}
