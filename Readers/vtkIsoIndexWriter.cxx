#include "vtkIsoIndexWriter.h"

#include "Readers/Build/IndexBuilder.h"
#include "Readers/Reporting.h"
#include "Readers/StepSource.h"
#include "Readers/Store/Error.h"

#include <vtkCommand.h>
#include <vtkErrorCode.h>
#include <vtkMultiProcessController.h>
#include <vtkObjectFactory.h>

using namespace isoindex;

namespace
{

void addSteps(StepSource& source, IndexBuilder& builder, const Progress& progress)
{
  const std::vector<std::optional<double>> times = source.times();
  const auto count = static_cast<double>(times.size());
  for (std::size_t number = 0; number < times.size(); ++number)
  {
    const auto before = static_cast<double>(number);
    const Progress ofStep = stretchOf(progress, before / count, (before + 1) / count);
    double read = 0; // Only a stream reports its reading.
    const StepInput step =
        source.step(times[number], [&](double share) { ofStep(read = 0.3 * share); });
    // A field may be missing from some steps, but a mistyped name should not cost a whole build.
    if (number == 0 && !step.parts.empty() &&
        std::ranges::all_of(step.parts, [](const PartInput& part) { return part.fields.empty(); }))
      source.requireFields();
    builder.addStep(step, stretchOf(ofStep, read, 1));
  }
  source.requireFields();
}

BuildOptions buildOptions(const std::string& index, int structure, int metaCellSize,
                          int compression, int memoryLimit)
{
  if (structure < 0 || structure > 1)
    throw Error(index + ": Structure must be Auto or IntervalTree.");
  if (compression < 0 || compression > static_cast<int>(Compression::Zstd))
    throw Error(index + ": Compression must be None, LZ4 or Zstd.");
  if (memoryLimit < 1)
    throw Error(index + ": MemoryLimit must be at least 1 MiB.");
  return {metaCellSize, static_cast<Compression>(compression),
          static_cast<std::size_t>(memoryLimit) << 20};
}

} // namespace

vtkStandardNewMacro(vtkIsoIndexWriter);

vtkIsoIndexWriter::vtkIsoIndexWriter()
{
  this->SetNumberOfInputPorts(1);
  this->SetNumberOfOutputPorts(0);
}

int vtkIsoIndexWriter::FillInputPortInformation(int /*port*/, vtkInformation* information)
{
  information->Set(vtkAlgorithm::INPUT_REQUIRED_DATA_TYPE(), "vtkDataObject");
  return 1;
}

void vtkIsoIndexWriter::AddField(const char* name)
{
  this->Fields.emplace_back(name != nullptr ? name : "");
  this->Modified();
}

void vtkIsoIndexWriter::ClearFields()
{
  this->Fields.clear();
  this->Modified();
}

int vtkIsoIndexWriter::Write()
{
  this->AbortExecute = 0;
  this->InvokeEvent(vtkCommand::StartEvent);
  this->UpdateProgress(0);
  const auto failure = failureOf("The build of " + this->FileName, [this] { this->WriteIndex(); });
  this->SetErrorCode(failure ? vtkErrorCode::UserError : vtkErrorCode::NoError);
  if (failure)
    vtkErrorMacro(<< *failure);
  else
    this->UpdateProgress(1);
  this->InvokeEvent(vtkCommand::EndEvent);
  return failure ? 0 : 1;
}

void vtkIsoIndexWriter::WriteIndex()
{
  const std::string& index = this->FileName;
  if (index.empty() || this->GetNumberOfInputConnections(0) == 0)
    throw Error("The IsoIndex writer needs a FileName and an Input.");
  auto* ranks = vtkMultiProcessController::GetGlobalController();
  if (ranks != nullptr && ranks->GetNumberOfProcesses() > 1)
    throw Error(index + " was not written: an index is built by one process. Run without mpirun.");

  IndexBuilder builder(index, buildOptions(index, this->Structure, this->MetaCellSize,
                                           this->Compression, this->MemoryLimit));
  StepSource source(this, this->Fields, builder.scratch());
  try
  {
    addSteps(source, builder, progressOf(this));
  }
  catch (const InputError& cause)
  {
    throw Error(index + " was not written: " + cause.what());
  }
  builder.commit();
}
