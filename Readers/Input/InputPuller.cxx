#include "Readers/Input/InputPuller.h"

#include "Index/Store/Error.h"
#include "Readers/Convert/GhostArrays.h"
#include "Readers/Input/Streaming.h"
#include "Readers/Pipeline/Upstream.h"

#include <vtkCellData.h>
#include <vtkCommand.h>
#include <vtkCompositeDataPipeline.h>
#include <vtkImageData.h>
#include <vtkImageReader2.h>
#include <vtkInformationDoubleKey.h>
#include <vtkInformationIntegerKey.h>
#include <vtkInformationIntegerVectorKey.h>
#include <vtkInformationVector.h>
#include <vtkOutputWindow.h>
#include <vtkPOpenFOAMReader.h>
#include <vtkPointData.h>
#include <vtkStreamingDemandDrivenPipeline.h>
#include <vtkToffReader.h>
#include <vtkXMLStructuredDataReader.h>

#include <set>
#include <utility>

namespace isoindex
{
namespace
{

using Pipeline = vtkStreamingDemandDrivenPipeline;

std::optional<Extent> wholeExtentIn(vtkInformation* information)
{
  if (information->Has(Pipeline::WHOLE_EXTENT()) == 0)
    return std::nullopt;
  Extent extent{};
  information->Get(Pipeline::WHOLE_EXTENT(), extent.data());
  return extent;
}

bool covers(vtkDataObject* data, const Extent& extent)
{
  const std::optional<Extent> own = extentOf(data);
  return own && boxOf(*own, {}).contains(boxOf(extent, {}));
}

/// Reaches a key that is protected.
struct CompositeKeys : vtkCompositeDataPipeline
{
  using vtkCompositeDataPipeline::DATA_COMPOSITE_INDICES;
};

/// VTK would go on believing that a released composite has the blocks that were last asked for.
void releaseOutput(vtkInformation* port)
{
  if (vtkDataObject* output = vtkDataObject::GetData(port))
  {
    output->ReleaseData();
    for (vtkInformation* information : {port, output->GetInformation()})
      information->Remove(CompositeKeys::DATA_COMPOSITE_INDICES());
  }
}

/// VTK's messages start with a line for the source file, and then the sender's class and address.
std::string withoutHeading(std::string text)
{
  if (const std::size_t sender = text.find("): "); sender != std::string::npos)
    text.erase(0, sender + 3);
  return text.erase(text.find_last_not_of(" \n.") + 1);
}

} // namespace

InputPuller::InputPuller(vtkAlgorithm* writer, Ranks& ranks)
    : ranks_(ranks), producer_(writer->GetInputAlgorithm(0, 0, port_)),
      pipeline_(upstreamOf(writer))
{
  vtkInformation* information = outputInformation();
  formerRequest_->CopyEntry(information, Pipeline::UPDATE_TIME_STEP());
  formerRequest_->CopyEntry(information, Pipeline::UPDATE_EXTENT());
  vtkDataObject* data = vtkDataObject::GetData(information);
  hadData_ = ranks.any(data != nullptr && data->GetNumberOfElements(vtkDataObject::POINT) > 0);

  for (vtkAlgorithm* outer : pipeline_)
    for (vtkAlgorithm* algorithm : std::set{outer, workingReader(outer)})
      for (const unsigned long event : {vtkCommand::ErrorEvent, vtkCommand::WarningEvent})
        observers_.emplace_back(algorithm,
                                algorithm->AddObserver(event, this, &InputPuller::onMessage));
}

InputPuller::~InputPuller()
{
  for (const std::function<void()>& restore : restorers_)
    restore();

  // Requests persist in a pipeline, so reset them, or the next consumer would get the last slab.
  for (vtkAlgorithm* algorithm : pipeline_)
    for (int port = 0; port < algorithm->GetNumberOfOutputPorts(); ++port)
    {
      vtkInformation* information = algorithm->GetOutputInformation(port);
      if (const std::optional<Extent> whole = wholeExtentIn(information))
        information->Set(Pipeline::UPDATE_EXTENT(), whole->data(), 6);
      information->Remove(Pipeline::UPDATE_TIME_STEP());
      information->Remove(vtkCompositeDataPipeline::LOAD_REQUESTED_BLOCKS());
      information->Remove(vtkCompositeDataPipeline::UPDATE_COMPOSITE_INDICES());
      information->Set(Pipeline::UPDATE_PIECE_NUMBER(), ranks_.rank());
      information->Set(Pipeline::UPDATE_NUMBER_OF_PIECES(), ranks_.count());
      if (streamed_)
        releaseOutput(information);
    }
  if (!blocks_.empty())
    workingReader(pipeline_.back())->Modified(); // It would pass for having all of its boxes.
  if (time_ && formerRequest_->Has(Pipeline::UPDATE_TIME_STEP()) == 0)
    formerRequest_->Set(Pipeline::UPDATE_TIME_STEP(),
                        outputInformation()->Get(Pipeline::TIME_STEPS(), 0));
  outputInformation()->Append(formerRequest_);
  if (hadData_)
    producer_->Update(port_);
  for (const auto& [algorithm, tag] : observers_)
    algorithm->RemoveObserver(tag);
}

vtkInformation* InputPuller::outputInformation() const
{
  return producer_->GetOutputInformation(port_);
}

void InputPuller::onMessage(vtkObject* sender, unsigned long event, void* text)
{
  const std::string message = text != nullptr ? static_cast<const char*>(text) : "";
  // VTK's raw readers only warn of a file that ends early, and leave the rest of the image unset.
  const bool endsEarly = message.find("File operation failed") != std::string::npos;
  if (event == vtkCommand::WarningEvent && !endsEarly)
    vtkOutputWindowDisplayWarningText(message.c_str());
  else if (failure_.empty())
    failure_ =
        (sender->IsA("vtkOutputWindow") != 0 ? "" : sender->GetClassName() + std::string(": ")) +
        (endsEarly ? "the file is shorter than its shape needs" : withoutHeading(message));
}

void InputPuller::throwIfFailed(bool succeeded)
{
  if (!failure_.empty() || !succeeded)
    throw Error("its input cannot be read" + (failure_.empty() ? "." : " (" + failure_ + ")."));
}

std::vector<std::optional<double>> InputPuller::times()
{
  auto* executive = vtkDemandDrivenPipeline::SafeDownCast(producer_->GetExecutive());
  throwIfFailed(executive != nullptr && executive->UpdateInformation() != 0);
  std::ranges::for_each(pipeline_, requireWholeNrrd);
  vtkInformation* information = outputInformation();
  const int count = information->Length(Pipeline::TIME_STEPS());
  if (count == 0)
    return {std::nullopt};
  // A time that is listed twice can be asked for only once.
  const double* listed = information->Get(Pipeline::TIME_STEPS());
  const std::set<double> distinct(listed, listed + count);
  return {distinct.begin(), distinct.end()};
}

vtkDataObject* InputPuller::update(const std::optional<Extent>& extent, int piece, int pieces)
{
  const vtkNew<vtkInformationVector> requests;
  requests->SetNumberOfInformationObjects(port_ + 1);
  vtkInformation* request = requests->GetInformationObject(port_);
  request->Set(Pipeline::UPDATE_PIECE_NUMBER(), piece);
  request->Set(Pipeline::UPDATE_NUMBER_OF_PIECES(), pieces);
  request->Set(Pipeline::UPDATE_NUMBER_OF_GHOST_LEVELS(), 0);
  if (time_)
    request->Set(Pipeline::UPDATE_TIME_STEP(), *time_);
  if (extent)
    request->Set(Pipeline::UPDATE_EXTENT(), extent->data(), 6);
  if (!blocks_.empty())
  {
    request->Set(vtkCompositeDataPipeline::LOAD_REQUESTED_BLOCKS(), 1);
    request->Set(vtkCompositeDataPipeline::UPDATE_COMPOSITE_INDICES(), blocks_.data(),
                 static_cast<int>(blocks_.size()));
  }

  // The readers inside that of a collection are not in the pipeline. Their errors reach only the
  // output window, and their output may hold values that were never set.
  const vtkSmartPointer<vtkOutputWindow> window = vtkOutputWindow::GetInstance();
  const unsigned long tag =
      window->AddObserver(vtkCommand::ErrorEvent, this, &InputPuller::onMessage);
  const bool succeeded = producer_->Update(port_, requests) != 0;
  window->RemoveObserver(tag);
  throwIfFailed(succeeded);
  return vtkDataObject::GetData(outputInformation());
}

/// A filter's output shares its input's arrays, and would keep the previous step in memory while
/// the next is read.
void InputPuller::releaseFilterOutputs() const
{
  for (vtkAlgorithm* algorithm : pipeline_)
    if (algorithm->GetTotalNumberOfInputConnections() > 0 &&
        algorithm->GetOutputInformation(0)->Has(Pipeline::TIME_STEPS()) != 0)
      if (vtkDataObject* output = vtkDataObject::GetData(algorithm->GetOutputInformation(0)))
        output->ReleaseData();
}

/// ParaView gives every file of a series the extent of the first, and would crop the others.
void InputPuller::checkSeriesExtent() const
{
  for (vtkAlgorithm* series : pipeline_)
  {
    if (workingReader(series) == series)
      continue;
    std::optional<Extent> own;
    if (auto* working = vtkXMLStructuredDataReader::SafeDownCast(workingReader(series)))
    {
      const auto reader = vtk::TakeSmartPointer(working->NewInstance());
      reader->SetFileName(working->GetFileName());
      if (reader->GetExecutive()->UpdateInformation() == 0)
        throw Error(std::string(working->GetFileName()) + " cannot be read.");
      own = wholeExtentIn(reader->GetOutputInformation(0));
    }
    else if (auto* image = vtkImageReader2::SafeDownCast(workingReader(series));
             image != nullptr && image->GetFileNames() == nullptr &&
             series->GetOutputInformation(0)->Length(Pipeline::TIME_STEPS()) > 1)
    {
      image->GetDataExtent(own.emplace().data());
    }
    if (own && own != wholeExtentIn(series->GetOutputInformation(0)))
      throw Error("the files of its input differ in size. List VTK XML files in a .pvd file, which "
                  "allows that, "
                  "or append the files one by one.");
  }
}

std::size_t InputPuller::bytesPerSample() const
{
  std::set<vtkAbstractArray*> arrays;
  for (vtkAlgorithm* algorithm : pipeline_)
    if (auto* data = vtkDataSet::GetData(algorithm->GetOutputInformation(0)))
      for (vtkFieldData* fields :
           std::array<vtkFieldData*, 2>{data->GetPointData(), data->GetCellData()})
        for (int index = 0; index < fields->GetNumberOfArrays(); ++index)
          arrays.insert(fields->GetAbstractArray(index));
  std::size_t bytes = GhostArrays::existIn(vtkDataSet::GetData(outputInformation())) ? 1 : 0;
  for (vtkAbstractArray* array : arrays)
    bytes += std::max<std::size_t>(array->GetDataTypeSize(), 1) * array->GetNumberOfComponents();
  return std::max<std::size_t>(bytes, 1);
}

void InputPuller::setTime(std::optional<double> time)
{
  if (std::exchange(time_, time))
    releaseFilterOutputs();
}

vtkAlgorithm* InputPuller::soleReader() const
{
  return std::all_of(pipeline_.begin(), pipeline_.end() - 1, isPostFilter)
             ? workingReader(pipeline_.back())
             : nullptr;
}

std::optional<std::string> InputPuller::toffFile() const
{
  auto* reader = vtkToffReader::SafeDownCast(soleReader());
  if (reader == nullptr)
    return std::nullopt;
  return reader->GetFileNameAt(time_.value_or(0));
}

int InputPuller::pieceCount() const
{
  // If the whole dataset is already in memory, and will be loaded again afterwards, pieces save
  // nothing.
  return hadData_ ? 1 : piecesDelivered(pipeline_);
}

vtkDataObject* InputPuller::pullPiece(int piece, int count)
{
  streamed_ = true;
  return update(std::nullopt, piece, count);
}

vtkDataObject* InputPuller::pullBlocks(std::vector<int> indices)
{
  streamed_ = true;
  blocks_ = std::move(indices);
  // The pipeline would keep the boxes that it has, or take them for those asked for.
  for (vtkAlgorithm* algorithm : pipeline_)
    releaseOutput(algorithm->GetOutputInformation(0));
  return update(std::nullopt);
}

bool InputPuller::isDecomposedCase() const
{
  return std::ranges::any_of(pipeline_,
                             [](vtkAlgorithm* algorithm)
                             {
                               auto* reader = vtkPOpenFOAMReader::SafeDownCast(algorithm);
                               return reader != nullptr &&
                                      reader->GetCaseType() == vtkPOpenFOAMReader::DECOMPOSED_CASE;
                             });
}

/// Uses slabs if the source gives each rank the extent that it asks for, and otherwise ParaView's
/// pieces.
InputPuller::StepStart InputPuller::startDistributed(const std::optional<Extent>& whole,
                                                     const std::optional<Extent>& corner)
{
  if (!ranks_.any(!corner) && whole)
  {
    for (vtkAlgorithm* algorithm : pipeline_)
      if (std::function<void()> restore = readIndependently(workingReader(algorithm)))
        restorers_.push_back(std::move(restore));
    streamed_ = true;
    vtkDataObject* data = update(corner);
    checkSeriesExtent();
    if (!ranks_.any(extentOf(data) != corner))
      return {data, bytesPerSample(), *whole};
  }
  vtkDataObject* data = update(whole, ranks_.rank(), ranks_.count());
  if (whole)
    checkSeriesExtent();
  return {data};
}

InputPuller::StepStart InputPuller::startStep()
{
  vtkDataObject* data = vtkDataObject::GetData(outputInformation());
  const std::optional<Extent> whole =
      extentOf(data) ? wholeExtentIn(outputInformation()) : std::nullopt;
  if (!whole)
    return startDistributed(whole, std::nullopt);

  Extent wanted = *whole;
  if (vtkImageData::SafeDownCast(data) != nullptr && boxOf(wanted, {}).count() > 0 &&
      deliversSlabs(pipeline_))
    for (std::size_t low = 0; low < 6; low += 2)
      wanted[low + 1] = wanted[low] + std::min(wanted[low + 1] - wanted[low], 1);
  if (!ranks_.isAlone())
    return startDistributed(whole, wanted != *whole ? std::optional(wanted) : std::nullopt);
  data = update(wanted);
  checkSeriesExtent();
  if (wanted == *whole)
    return {data};
  // A reader that ignores the request gives its whole step, which may differ from the first.
  if (extentOf(data) != wanted)
    return {covers(data, *whole) ? data : update(whole)};
  streamed_ = true;
  return {data, bytesPerSample(), *whole};
}

vtkDataSet* InputPuller::pull(const Extent& extent)
{
  vtkDataObject* data = vtkDataObject::GetData(outputInformation());
  if (!covers(data, extent))
    data = update(extent);
  if (!covers(data, extent))
    throw Error("its input delivered less than the extent that it announced.");
  return vtkDataSet::SafeDownCast(data);
}

} // namespace isoindex
