#include "vtkIndexedFilter.h"

#include "Filters/QueryOutput.h"
#include "Filters/Warnings.h"
#include "Index/Query/Common/OpenIndex.h"
#include "Index/Query/Common/StepPredictor.h"
#include "Index/Query/QueryIndex.h"
#include "Index/Query/ScanData.h"
#include "Readers/Convert/Blocks.h"
#include "Readers/Convert/Extents.h"
#include "Readers/Convert/Fields.h"
#include "Readers/Pipeline/Reporting.h"
#include "Readers/Pipeline/Upstream.h"

#include <vtkCompositeDataSet.h>
#include <vtkErrorCode.h>
#include <vtkInformationVector.h>
#include <vtkIsoIndexReader.h>
#include <vtkPointData.h>

#include <tbb/task_arena.h>

using namespace isoindex;

namespace
{

/// The reader that feeds `filter`, or null if its input is ordinary data. A filter in between has
/// worked on the outline, not on the values, so its effect could not be in the result.
vtkIsoIndexReader* feedingReader(vtkAlgorithm* filter)
{
  vtkAlgorithm* between = nullptr;
  for (vtkAlgorithm* algorithm : upstreamOf(filter, &vtkIndexedFilter::SafeDownCast))
  {
    auto* reader = vtkIsoIndexReader::SafeDownCast(algorithm);
    if (reader != nullptr && between != nullptr)
    {
      const auto index = reader->GetOpenIndex();
      const std::string name = std::string(filter->GetClassName()).erase(0, 3);
      std::string message = index ? index->store.directory().string() : "The index";
      message.append(" reaches ").append(name).append(" through ").append(between->GetClassName());
      message.append(", which sees only its outline. Connect ").append(name);
      throw Error(message + " to the reader, and apply that filter to the result, or to the data "
                            "before saving the index.");
    }
    if (reader != nullptr)
      return reader;
    if (between == nullptr && !isPostFilter(algorithm))
      between = algorithm;
  }
  return nullptr;
}

/// With none chosen, it takes the active scalars or else the first field.
void chooseField(Ranks& ranks, vtkInformation* choice, vtkDataObject* input, Query& query)
{
  if (const char* name = choice->Get(vtkDataObject::FIELD_NAME()); name != nullptr && *name != '\0')
  {
    query.field = name;
    if (choice->Get(vtkDataObject::FIELD_ASSOCIATION()) == vtkDataObject::FIELD_ASSOCIATION_CELLS)
      query.association = Association::Cells;
    return;
  }
  int best = 0;
  for (vtkDataSet* data : vtkCompositeDataSet::GetDataSets(input))
    for (const Field& field : fieldsOf(data))
      if (const int rank = !field.has(FieldRole::Scalars) ? 1
                           : field.atCells()              ? 2
                                                          : 3;
          rank > best && !field.isText)
      {
        best = rank;
        query.field = field.name;
        query.association = field.association;
      }
  const std::vector<std::string> names = ranks.allOf(query.field);
  const std::vector<Association> associations = ranks.allOf(query.association);
  for (std::size_t rank = names.size(); rank-- > 0;)
    if (!names[rank].empty())
      std::tie(query.field, query.association) = std::tie(names[rank], associations[rank]);
}

/// An index has its ranges, averages and magnitudes from the time when it was built.
void requireFillValues(const Store& store, std::span<const double> wanted)
{
  for (const double value : wanted)
    if (!std::isnan(value) && std::ranges::count(store.manifest().settings.fillValues, value) == 0)
      throw Error(
          store.directory().string() +
          " was built without this FillValue. Rebuild it with FillValue, or `--fill-value`.");
}

Bounds regionOf(std::span<const double, 6> ends)
{
  const Bounds region{{{{ends[0], ends[1]}, {ends[2], ends[3]}, {ends[4], ends[5]}}}};
  if (region.isEmpty())
    throw Error("Region must be the least and the greatest x, then y and then z.");
  return region;
}

} // namespace

vtkIndexedFilter::vtkIndexedFilter()
    : Cache(std::make_shared<ScalarCache>()), Play(std::make_shared<StepPredictor>())
{
}

int vtkIndexedFilter::RequestDataObject(vtkInformation* /*request*/, vtkInformationVector** inputs,
                                        vtkInformationVector* outputs)
{
  vtkSmartPointer<vtkDataObject> model = newCompositeLike(vtkDataObject::GetData(inputs[0]));
  if (!model)
    model = this->NewPart();
  provideOutput(outputs->GetInformationObject(0), model);
  return 1;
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
  const bool needsLayers = Piece::askedOf(outputs->GetInformationObject(0)).count > 1 &&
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
  const int available = Node().threads;
  return this->NumberOfThreads > 0 ? std::min(this->NumberOfThreads, available) : available;
}

QueryResult vtkIndexedFilter::QueryIndex(Ranks& /*ranks*/, const std::shared_ptr<OpenIndex>& index,
                                         std::size_t step, const Query& query)
{
  const PartJob job = [&](KernelInput& part, const isoindex::Progress& progress)
  { return this->RunPart(part, query, progress); };
  index->prefetcher.stop();
  QueryResult result = queryIndex(*index, step, query, job, progressOf(this));
  Prefetcher::Job ahead;
  const std::size_t steps = index->store.manifest().steps.size();
  if (const auto next = index->prefetches ? this->Play->after(step, steps) : std::nullopt)
    ahead = [&open = *index, step = *next, query](const std::stop_token& token)
    { prefetch(open, step, query, token); };
  else if (BlockCache& cache = index->store.cache(); cache.wantsSpareChunk())
    ahead = [&cache](const std::stop_token& token)
    {
      while (!token.stop_requested() && cache.wantsSpareChunk())
        cache.addSpareChunk();
    };
  index->prefetcher.resume(this, std::move(ahead));
  return result;
}

void vtkIndexedFilter::Run(Ranks& ranks, vtkDataObject* input, vtkInformation* port)
{
  nodeShareOf(ranks);
  vtkIsoIndexReader* reader = feedingReader(this);
  const auto index = reader != nullptr ? reader->GetOpenIndex() : nullptr;
  Query query = this->MakeQuery();
  query.piece = Piece::askedOf(port);
  query.isStreamed = query.piece.count > ranks.count();
  query.fillValues = this->FillValues;
  if (index)
    requireFillValues(index->store, query.fillValues);
  chooseField(ranks, this->GetInputArrayInformation(0), input, query);
  if (this->UseRegion)
    query.filter.region = regionOf(this->Region);
  const PartJob job = [&](KernelInput& part, const isoindex::Progress& progress)
  { return this->RunPart(part, query, progress); };

  // A step that the reader could not read has no outline, and so no surface either.
  const bool hasOutline = index && input->GetNumberOfElements(vtkDataObject::POINT) > 0;
  const auto run = [&]
  {
    QueryResult result = hasOutline
                             ? this->QueryIndex(ranks, index, reader->GetCurrentStep(), query)
                             : queryData(ranks, input, dataBeforePostFilters(this), query,
                                         *this->Cache, job, progressOf(this));
    for (PartResult& part : result.parts)
      if (!part.data)
        part.data = this->NewPart();
    this->Finish(ranks, query, result);
    if (hasOutline)
      restoreFromIndex(index->store, reader->GetCurrentStep(), result);
    else
      restoreFromData(ranks, input, query, result);
    return result;
  };
  fillOutput(tbb::task_arena(this->ThreadCount()).execute(run), this->ThreadCount(),
             vtkDataObject::GetData(port));

  std::vector warnings{unknownCarriedFields(ranks, input, query)};
  // The range of data in memory takes another pass, so it is found only to explain an empty result.
  if (query.isovalues &&
      (hasOutline ||
       (!query.isStreamed &&
        !ranks.any(vtkDataObject::GetData(port)->GetNumberOfElements(vtkDataObject::CELL) > 0))))
    warnings.push_back(isovaluesOutOfRange(ranks, input, query));
  const std::vector<std::string> before = std::exchange(this->Warnings, {});
  for (const auto& [subject, details] : warnings)
  {
    this->Warnings.push_back(subject);
    if (!subject.empty() && std::ranges::count(before, subject) == 0 && ranks.isFirst())
      vtkWarningMacro(<< subject << details);
  }
}

int vtkIndexedFilter::RequestData(vtkInformation* /*request*/, vtkInformationVector** inputs,
                                  vtkInformationVector* outputs)
{
  vtkInformation* port = outputs->GetInformationObject(0);
  Ranks ranks = Piece::askedOf(port).ranks();
  if (!succeeds(this, ranks, "The result",
                [&] { this->Run(ranks, vtkDataObject::GetData(inputs[0]), port); }))
    vtkDataObject::GetData(port)->Initialize();
  return emptyOutputAfterError;
}
