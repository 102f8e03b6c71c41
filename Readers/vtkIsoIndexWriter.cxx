#include "vtkIsoIndexWriter.h"

#include "Readers/Reporting.h"
#include "Readers/Store/Error.h"
#include "Readers/WriteSteps.h"

#include <vtkCommand.h>
#include <vtkErrorCode.h>
#include <vtkMultiProcessController.h>
#include <vtkObjectFactory.h>

using namespace isoindex;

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

  if (this->Structure < 0 || this->Structure > static_cast<int>(isoindex::Structure::Ptot))
    throw Error(index + ": Structure must be Auto, IntervalTree, TimeTree, TBON or PTOT.");
  if (this->Compression < 0 || this->Compression > static_cast<int>(isoindex::Compression::Zstd))
    throw Error(index + ": Compression must be None, LZ4 or Zstd.");
  if (this->MemoryLimit < 1)
    throw Error(index + ": MemoryLimit must be at least 1 MiB.");

  Settings settings{static_cast<isoindex::Structure>(this->Structure),
                    this->MetaCellSize,
                    static_cast<isoindex::Compression>(this->Compression),
                    this->Fields,
                    this->CollapseThreshold,
                    this->SubdivisionThreshold};
  std::erase(settings.fields, "");
  IndexBuilder builder(index,
                       {settings, static_cast<std::size_t>(this->MemoryLimit) << 20, this->Append});
  StepSource source(this, builder.manifest().settings.fields, builder.scratch());
  const isoindex::Progress progress = progressOf(this);
  try
  {
    writeSteps(source, builder, stretchOf(progress, 0, 0.95));
  }
  catch (const InputError& cause)
  {
    throw Error(index + " was not written: " + cause.what());
  }
  builder.commit(stretchOf(progress, 0.95, 1));
}
