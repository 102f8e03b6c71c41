#include "vtkIsoIndexWriter.h"

#include "Index/Input/Velocity.h"
#include "Index/Store/Error.h"
#include "Readers/Convert/VtkCellCode.h"
#include "Readers/Input/SourceFiles.h"
#include "Readers/Input/StepSource.h"
#include "Readers/OutlineGuard.h"
#include "Readers/Pipeline/Cluster.h"
#include "Readers/Pipeline/Reporting.h"
#include "Readers/Pipeline/Upstream.h"

#include <tbb/task_arena.h>
#include <vtkCommand.h>
#include <vtkErrorCode.h>
#include <vtkObjectFactory.h>

#include <cmath>

using namespace isoindex;

vtkStandardNewMacro(vtkIsoIndexWriter);

/// It is destroyed only after all ranks have stopped, because that deletes files and releases the
/// pipeline.
struct vtkIsoIndexWriter::Build
{
  Ranks ranks = allRanks();
  std::optional<IndexBuilder> builder;
  std::unique_ptr<StepSeries> source;
};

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

void vtkIsoIndexWriter::AddDerived(const char* name)
{
  this->Derived.emplace_back(name != nullptr ? name : "");
  this->Modified();
}

void vtkIsoIndexWriter::ClearDerived()
{
  this->Derived.clear();
  this->Modified();
}

void vtkIsoIndexWriter::AddVelocity(const char* name)
{
  this->Velocity.emplace_back(name != nullptr ? name : "");
  this->Modified();
}

void vtkIsoIndexWriter::ClearVelocity()
{
  this->Velocity.clear();
  this->Modified();
}

void vtkIsoIndexWriter::AddSourceFile(const char* name)
{
  this->SourceFiles.emplace_back(name != nullptr ? name : "");
}

void vtkIsoIndexWriter::ClearSourceFiles()
{
  this->SourceFiles.clear();
}

void vtkIsoIndexWriter::AddFillValue(double value)
{
  this->FillValues.push_back(value);
  this->Modified();
}

void vtkIsoIndexWriter::ClearFillValues()
{
  this->FillValues.clear();
  this->Modified();
}

int vtkIsoIndexWriter::Write()
{
  this->AbortExecute = 0;
  this->InvokeEvent(vtkCommand::StartEvent);
  this->UpdateProgress(0);
  auto build = std::make_unique<Build>();
  const auto write = [&] {
    tbb::task_arena(nodeShareOf(build->ranks).threads).execute([&] { this->WriteIndex(*build); });
  };
  const bool written = succeeds(this, build->ranks, "The build of " + this->FileName, write);
  build.reset();
  if (written)
    this->UpdateProgress(1);
  this->InvokeEvent(vtkCommand::EndEvent);
  return written ? 1 : 0;
}

BuildOptions vtkIsoIndexWriter::MakeOptions()
{
  const std::string& index = this->FileName;
  if (this->Structure < 0 || this->Structure > static_cast<int>(isoindex::Structure::Ptot))
    throw Error(index + ": Structure must be Auto, IntervalTree, TimeTree, TBON or PTOT.");
  if (this->Compression < 0 || this->Compression > static_cast<int>(isoindex::Compression::Packed))
    throw Error(index + ": Compression must be None, LZ4, Zstd or Packed.");
  if (this->MemoryLimit < 1)
    throw Error(index + ": MemoryLimit must be at least 1 MiB.");

  Settings settings{static_cast<isoindex::Structure>(this->Structure),
                    this->MetaCellSize,
                    static_cast<isoindex::Compression>(this->Compression),
                    this->Fields,
                    this->CollapseThreshold,
                    this->SubdivisionThreshold};
  settings.timeRule = timeRuleOf(this);
  settings.weldsBlocks = this->WeldBlocks;
  std::erase(settings.fields, "");
  std::ranges::copy_if(this->FillValues, std::back_inserter(settings.fillValues),
                       [](double value) { return !std::isnan(value); });
  settings.velocity = this->Velocity;
  std::erase(settings.velocity, "");
  if (const auto problem =
          errorMessageOf(index, [&] { settings.derived = derivedNamed(this->Derived); }))
    throw Error(index + ": " + *problem);
  if (this->Append && this->AddFields)
    throw Error(index + ": Append does not go with AddFields. Do one after the other.");
  return {settings, static_cast<std::size_t>(this->MemoryLimit) << 20, this->Append,
          this->AddFields, makeVtkCellCode};
}

void vtkIsoIndexWriter::WriteIndex(Build& build)
{
  if (this->FileName.empty() || this->GetNumberOfInputConnections(0) == 0)
    throw Error("The IsoIndex writer needs a FileName and an Input.");
  const std::optional<std::filesystem::path> sourceIndex = sourceIndexOf(this);
  if (!sourceIndex)
    requireOtherSource(this, this->FileName);

  IndexBuilder& builder = build.builder.emplace(this->FileName, this->MakeOptions(), &build.ranks);
  if (!sourceIndex && build.ranks.isFirst())
    builder.recordSources(sourceFilesOf(this, this->SourceFiles));
  if (sourceIndex)
    build.source = std::make_unique<StoredSeries>(*sourceIndex, builder);
  else
    build.source = std::make_unique<StepSource>(this, build.ranks, builder);
  const isoindex::Progress progress = progressOf(this);
  writeSteps(*build.source, this->Steps, builder, subProgress(progress, 0, 0.95));
  builder.commit(subProgress(progress, 0.95, 1));
}
