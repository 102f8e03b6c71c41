#include "vtkIndexedFilter.h"

#include "Filters/DataSetScan.h"
#include "Filters/IndexBlocks.h"
#include "Filters/InputChecks.h"
#include "Filters/QueryOutput.h"
#include "Filters/Warnings.h"
#include "Index/Query/QueryIndex.h"
#include "Readers/Convert/Blocks.h"
#include "Readers/Convert/Extents.h"
#include "Readers/Convert/VtkCellCode.h"
#include "Readers/Pipeline/Cluster.h"
#include "Readers/Pipeline/Reporting.h"
#include "Readers/Pipeline/Upstream.h"

#include <vtkInformationVector.h>
#include <vtkIsoIndexReader.h>
#include <vtkPointSet.h>

#include <tbb/task_arena.h>

using namespace isoindex;

vtkIndexedFilter::vtkIndexedFilter()
    : Scan(std::make_shared<DataSetScan>()), Predictor(std::make_shared<StepPredictor>())
{
}

int vtkIndexedFilter::RequestDataObject(vtkInformation* /*request*/, vtkInformationVector** inputs,
                                        vtkInformationVector* outputs)
{
  vtkSmartPointer<vtkDataObject> model = newCompositeLike(vtkDataObject::GetData(inputs[0]));
  // For a chosen array with this key, ParaView copies every block before each query, and averages a
  // cell field in each block by itself if it is asked for at the points.
  if (model)
    this->GetInputArrayInformation(0)->Remove(INPUT_CONNECTION());
  if (!model || this->WeldBlocks)
    model = this->NewPart();
  provideOutput(outputs->GetInformationObject(0), model);
  return 1;
}

void vtkIndexedFilter::AddCarriedField(const char* name)
{
  if (name != nullptr && *name != '\0')
    this->CarriedFields.emplace_back(name);
  this->Modified();
}

void vtkIndexedFilter::ClearCarriedFields()
{
  this->CarriedFields.clear();
  this->Modified();
}

void vtkIndexedFilter::AddFillValue(double value)
{
  this->FillValues.push_back(value);
  this->Modified();
}

void vtkIndexedFilter::ClearFillValues()
{
  this->FillValues.clear();
  this->Modified();
}

int vtkIndexedFilter::RequestUpdateExtent(vtkInformation* /*request*/,
                                          vtkInformationVector** inputs,
                                          vtkInformationVector* outputs)
{
  // A gradient needs the samples around, and the average of a cell field there the cells beyond.
  // The output's own ghost cells come from the other ranks.
  vtkInformation* port = inputs[0]->GetInformationObject(0);
  const bool needsLayers = requestedPiece(outputs->GetInformationObject(0)).count > 1 &&
                           extentOf(vtkDataObject::GetData(port));
  port->Set(vtkStreamingDemandDrivenPipeline::UPDATE_NUMBER_OF_GHOST_LEVELS(), needsLayers ? 2 : 0);
  return 1;
}

NodeShare vtkIndexedFilter::Node()
{
  Ranks alone;
  return nodeShareOf(alone);
}

int vtkIndexedFilter::ThreadCount() const
{
  return Node().threadsFor(this->NumberOfThreads);
}

KernelResources vtkIndexedFilter::MakeResources()
{
  return {
      .ranksOnNode = Node().ranks, .makeCellCode = makeVtkCellCode, .checkCell = requireValidCell};
}

QueryResult vtkIndexedFilter::QueryIndex(Ranks& ranks, const std::shared_ptr<OpenIndex>& index,
                                         std::size_t step, const Query& query,
                                         const KernelResources& resources)
{
  QueryResult result = queryIndex(ranks, *index, step, query, resources, progressOf(this));
  prepareNextQuery(*index, step, query, *this->Predictor);
  return result;
}

Query vtkIndexedFilter::QueryOfProperties() const
{
  Query query = this->MakeQuery();
  query.stride = this->Stride;
  query.carriedFields = this->CarriedFields;
  query.fillValues = this->FillValues;
  if (this->UseRegion)
    query.filter.region = regionOf(this->Region);
  return query;
}

void vtkIndexedFilter::CompleteQuery(Ranks& ranks, vtkDataObject* input, vtkInformation* /*port*/,
                                     Query& query)
{
  chooseField(ranks, this->GetInputArrayInformation(0), input, query);
}

void vtkIndexedFilter::Run(Ranks& ranks, vtkDataObject* input, vtkInformation* port)
{
  // Check the input. A step that the reader could not read has no outline, and gives no surface.
  nodeShareOf(ranks);
  vtkIsoIndexReader* reader = feedingReader(this);
  const bool isIndex = reader != nullptr && reader->GetOpenIndex() &&
                       input->GetNumberOfElements(vtkDataObject::POINT) > 0;

  // Convert the properties to a query.
  Query query = this->QueryOfProperties();
  query.piece = requestedPiece(port);
  query.isStreamed = query.piece.count > ranks.count();
  this->CompleteQuery(ranks, input, port, query);
  if (query.takesData && !isIndex)
    return vtkDataObject::GetData(port)->Initialize();
  const KernelResources resources = this->MakeResources();

  query.parts = isIndex ? reader->GetChosenParts() : std::vector<bool>();
  const std::shared_ptr<OpenIndex> index = isIndex ? reader->GetOpenIndex() : nullptr;
  const std::size_t step = isIndex ? reader->GetCurrentStep() : 0;
  if (!isIndex || !this->WeldBlocks || index->store.step(step)->parts.size() < 2)
    this->Loaded.reset();
  else if (!this->Loaded)
    this->Loaded = std::make_shared<IndexBlocks>();

  // Run it.
  const bool scans = !isIndex || this->Loaded;
  vtkDataObject* scanned = input;
  const auto run = [&]
  {
    if (!scans)
      return this->QueryIndex(ranks, index, step, query, resources);
    if (isIndex)
      scanned = this->Loaded->load(ranks, *index, step, query, resources, progressOf(this));
    return this->Scan->run(ranks, scanned, isIndex ? scanned : dataBeforePostFilters(this),
                           this->WeldBlocks, query, resources, progressOf(this));
  };
  QueryResult result = tbb::task_arena(this->ThreadCount()).execute(run);

  // Convert the result back.
  QueryOutput output(std::move(result), this->NewPart());
  if (scans)
    output.restoreAttributes(ranks, scanned, query, this->Scan->mergedFields());
  else
    output.restoreAttributes(index->store, step);
  if (query.takesData)
    output.fillWithData(vtkDataObject::GetData(port));
  else
    output.fill(vtkDataObject::GetData(port), this->ThreadCount());

  std::vector warnings = warningsFor(ranks, query, input, isIndex ? &index->store : nullptr, step,
                                     vtkDataObject::GetData(port));
  const std::string& amrProblem = this->Scan->amrProblem();
  warnings.push_back(scans && !amrProblem.empty()
                         ? Warning{"The AMR boxes are taken one by one, with cracks between them",
                                   ", because " + amrProblem + "."}
                         : Warning());
  warnings.push_back(
      this->Loaded ? Warning{index->store.directory().string() + " was built without WeldBlocks",
                             ", so its blocks are loaded whole. Rebuild it with WeldBlocks, or "
                             "`--weld-blocks`, to read only what the surface needs."}
                   : Warning());
  this->Warn(ranks, warnings);
}

void vtkIndexedFilter::Warn(const Ranks& ranks, const std::vector<Warning>& warnings)
{
  const std::vector<std::string> before = std::exchange(this->LastWarnings, {});
  for (const auto& [subject, details] : warnings)
  {
    this->LastWarnings.push_back(subject);
    if (!subject.empty() && std::ranges::count(before, subject) == 0 && ranks.isFirst())
      vtkWarningMacro(<< subject << details);
  }
}

int vtkIndexedFilter::RequestData(vtkInformation* /*request*/, vtkInformationVector** inputs,
                                  vtkInformationVector* outputs)
{
  vtkInformation* port = outputs->GetInformationObject(0);
  Ranks ranks = ranksFor(requestedPiece(port));
  const auto run = [&]
  {
    try
    {
      this->Run(ranks, vtkDataObject::GetData(inputs[0]), port);
    }
    catch (const Superseded&)
    {
      this->Modified(); // The slider may come back to this value.
    }
  };
  if (!succeeds(this, ranks, "The result", run))
    vtkDataObject::GetData(port)->Initialize();
  return emptyOutputAfterError;
}
