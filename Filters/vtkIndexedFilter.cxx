#include "vtkIndexedFilter.h"

#include "Filters/Deliver.h"
#include "Filters/Playback.h"
#include "Filters/QueryData.h"
#include "Filters/QueryIndex.h"
#include "Readers/Blocks.h"
#include "Readers/Fields.h"
#include "Readers/OpenIndex.h"
#include "Readers/Reporting.h"
#include "Readers/Upstream.h"

#include <vtkCompositeDataSet.h>
#include <vtkErrorCode.h>
#include <vtkInformationVector.h>
#include <vtkIsoIndexReader.h>
#include <vtkPointData.h>

#include <tbb/global_control.h>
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
void chooseField(vtkInformation* choice, vtkDataObject* input, Query& query)
{
  if (const char* name = choice->Get(vtkDataObject::FIELD_NAME()); name != nullptr && *name != '\0')
  {
    query.field = name;
    if (choice->Get(vtkDataObject::FIELD_ASSOCIATION()) == vtkDataObject::FIELD_ASSOCIATION_CELLS)
      query.association = Association::Cells;
    return;
  }
  for (vtkDataSet* data : vtkCompositeDataSet::GetDataSets(input))
    for (const Field& field : fieldsOf(data))
      if (query.field.empty() ||
          (!field.atCells() && data->GetPointData()->GetScalars() ==
                                   data->GetPointData()->GetArray(field.name.c_str())))
      {
        query.field = field.name;
        query.association = field.association;
      }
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
    : Cache(std::make_shared<ScalarCache>()), Play(std::make_shared<Playback>())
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

int vtkIndexedFilter::ThreadCount() const
{
  const auto available = static_cast<int>(
      tbb::global_control::active_value(tbb::global_control::max_allowed_parallelism));
  return this->NumberOfThreads > 0 ? std::min(this->NumberOfThreads, available) : available;
}

QueryResult vtkIndexedFilter::QueryIndex(const std::shared_ptr<OpenIndex>& index, std::size_t step,
                                         const Query& query)
{
  const PartJob job = [&](OpenPart& part, const isoindex::Progress& progress)
  { return this->RunPart(part, query, progress); };
  index->prefetcher.stop();
  QueryResult result = queryIndex(*index, step, query, job, progressOf(this));
  if (!index->prefetches)
    return result;
  Prefetcher::Job ahead;
  if (const auto next = this->Play->after(step, index->store.manifest().steps.size()))
    ahead = [&open = *index, step = *next, query](const std::stop_token& token)
    { prefetch(open, step, query, token); };
  index->prefetcher.resume(this, std::move(ahead));
  return result;
}

void vtkIndexedFilter::Run(vtkDataObject* input, vtkDataObject* output)
{
  vtkIsoIndexReader* reader = feedingReader(this);
  const auto index = reader != nullptr ? reader->GetOpenIndex() : nullptr;
  Query query = this->MakeQuery();
  chooseField(this->GetInputArrayInformation(0), input, query);
  if (this->UseRegion)
    query.filter.region = regionOf(this->Region);
  const PartJob job = [&](OpenPart& part, const isoindex::Progress& progress)
  { return this->RunPart(part, query, progress); };

  // A rank that has no piece gets no outline, and so no surface either.
  const bool hasOutline = index && input->GetNumberOfElements(vtkDataObject::POINT) > 0;
  QueryResult result =
      tbb::task_arena(this->ThreadCount())
          .execute(
              [&]
              {
                return hasOutline ? this->QueryIndex(index, reader->GetCurrentStep(), query)
                                  : queryData(input, query, *this->Cache, job, progressOf(this));
              });
  for (PartResult& part : result.parts)
    if (!part.data)
      part.data = this->NewPart();
  deliver(result, this->ThreadCount(), output);
}

int vtkIndexedFilter::RequestData(vtkInformation* /*request*/, vtkInformationVector** inputs,
                                  vtkInformationVector* outputs)
{
  vtkDataObject* output = vtkDataObject::GetData(outputs);
  const auto failure =
      failureOf("The result", [&] { this->Run(vtkDataObject::GetData(inputs[0]), output); });
  this->SetErrorCode(failure ? vtkErrorCode::UserError : vtkErrorCode::NoError);
  if (!failure)
    return 1;
  output->Initialize();
  vtkErrorMacro(<< *failure);
  return emptyOutputAfterError;
}
