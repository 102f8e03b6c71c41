#include "vtkIndexedData.h"

#include "Filters/InputChecks.h"
#include "Filters/VtkGrid.h"
#include "Index/Query/Common/OpenIndex.h"
#include "Index/Query/Common/Query.h"
#include "Index/System/ErrorMessage.h"
#include "Readers/Convert/Blocks.h"
#include "Readers/Convert/Extents.h"
#include "vtkIsoIndexReader.h"

#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkObjectFactory.h>
#include <vtkStreamingDemandDrivenPipeline.h>
#include <vtkUnstructuredGrid.h>

using namespace isoindex;

vtkStandardNewMacro(vtkIndexedData);

vtkSmartPointer<vtkPointSet> vtkIndexedData::NewPart() const
{
  return vtkSmartPointer<vtkUnstructuredGrid>::New();
}

Query vtkIndexedData::MakeQuery() const
{
  Query query;
  query.takesData = true;
  return query;
}

// The requests before RequestData ignore errors, because that one meets them again and reports
// them.

std::shared_ptr<OpenIndex> vtkIndexedData::GetIndex()
{
  vtkIsoIndexReader* reader = nullptr;
  errorMessageOf("", [&] { reader = feedingReader(this); });
  return reader != nullptr ? reader->GetOpenIndex() : nullptr;
}

int vtkIndexedData::RequestDataObject(vtkInformation* /*request*/,
                                      vtkInformationVector** /*inputs*/,
                                      vtkInformationVector* outputs)
{
  vtkSmartPointer<vtkDataObject> model = this->NewPart();
  if (const std::shared_ptr<OpenIndex> index = this->GetIndex())
    errorMessageOf("", [&] { model = newDataLike(index->store); });
  provideOutput(outputs->GetInformationObject(0), model);
  return 1;
}

int vtkIndexedData::RequestInformation(vtkInformation* /*request*/,
                                       vtkInformationVector** /*inputs*/,
                                       vtkInformationVector* outputs)
{
  vtkInformation* port = outputs->GetInformationObject(0);
  const std::shared_ptr<OpenIndex> index = this->GetIndex();
  const bool isGrid = index && extentOf(vtkDataObject::GetData(port));
  port->Remove(vtkStreamingDemandDrivenPipeline::WHOLE_EXTENT());
  port->Remove(isGrid ? CAN_HANDLE_PIECE_REQUEST() : CAN_PRODUCE_SUB_EXTENT());
  port->Set(isGrid ? CAN_PRODUCE_SUB_EXTENT() : CAN_HANDLE_PIECE_REQUEST(), 1);
  if (!isGrid)
    return 1;
  index->prefetcher.stop();
  port->Set(vtkStreamingDemandDrivenPipeline::WHOLE_EXTENT(), Extent{0, -1, 0, -1, 0, -1}.data(),
            6);
  errorMessageOf("", [&] { announceGrid(index->store, this->QueryOfProperties(), port); });
  return 1;
}

void vtkIndexedData::CompleteQuery(Ranks& /*ranks*/, vtkDataObject* /*input*/, vtkInformation* port,
                                   Query& query)
{
  if (feedingReader(this) == nullptr)
    throw Error("IndexedData needs an IsoIndex reader as its input.");
  if (!extentOf(vtkDataObject::GetData(port)))
    return;
  // The pipeline has turned the piece into an extent, and marks its ghost cells itself.
  Extent extent{};
  port->Get(vtkStreamingDemandDrivenPipeline::UPDATE_EXTENT(), extent.data());
  query.extent = boxOf(extent, {});
  query.piece = {};
}
