#include "vtkIsoIndexWriter.h"

#include "Readers/Build/IndexBuilder.h"
#include "Readers/ImagePuller.h"
#include "Readers/Reporting.h"
#include "Readers/Store/Error.h"

#include <vtkCellData.h>
#include <vtkCommand.h>
#include <vtkErrorCode.h>
#include <vtkImageData.h>
#include <vtkMultiProcessController.h>
#include <vtkObjectFactory.h>
#include <vtkPointData.h>

#include <set>

using namespace isoindex;

namespace
{

template <typename Names>
std::string quoted(const Names& names)
{
  std::string text;
  for (const std::string& name : names)
    text += (text.empty() ? "\"" : ", \"") + name + "\"";
  return text.empty() ? "none" : text;
}

/// Picks the fields of each step, and remembers what the input had to offer.
class FieldChoice
{
public:
  explicit FieldChoice(const std::vector<std::string>& wanted)
      : wanted_(wanted.begin(), wanted.end())
  {
    wanted_.erase("");
    wanted_.erase(vtkDataSetAttributes::GhostArrayName());
  }

  std::vector<Field> choose(vtkImageData* image)
  {
    std::vector<Field> fields;
    for (vtkDataArray* array : pointFieldsOf(image))
    {
      offered_.insert(array->GetName());
      if (wanted_.empty() || wanted_.contains(array->GetName()))
        fields.push_back({array->GetName(), scalarTypeOf(array), array->GetNumberOfComponents()});
    }
    for (int index = 0; index < image->GetCellData()->GetNumberOfArrays(); ++index)
      if (const char* name = image->GetCellData()->GetArrayName(index))
        cellFields_.insert(name);
    cellFields_.erase(vtkDataSetAttributes::GhostArrayName());
    return fields;
  }

  /// Throws Error unless there were point fields, and all wanted ones among them.
  void requireSeen() const
  {
    std::vector<std::string> missing;
    std::ranges::set_difference(wanted_, offered_, std::back_inserter(missing));
    if (!missing.empty() || offered_.empty())
      throw Error(
          "its input has no point field" +
          (missing.empty() ? "." : " " + quoted(missing) + ". It has " + quoted(offered_) + ".") +
          (cellFields_.empty() ? "" : " " + cellAdvice()));
  }

  /// Empty if nothing was left out.
  std::string cellAdvice() const
  {
    return cellFields_.empty() ? ""
                               : "Cell fields are not indexed (" + quoted(cellFields_) +
                                     "): apply Cell Data to Point Data first.";
  }

private:
  std::set<std::string> wanted_;
  std::set<std::string> offered_;
  std::set<std::string> cellFields_;
};

Slab viewSlab(const ImageStep& step, vtkImageData* image, ImageArrays& arrays)
{
  Slab slab;
  for (const Field& field : step.fields)
  {
    vtkDataArray* array = image->GetPointData()->GetArray(field.name.c_str());
    if (array == nullptr || scalarTypeOf(array) != field.type ||
        array->GetNumberOfComponents() != field.components)
      throw Error("the field \"" + field.name + "\" changes within a step of its input.");
    std::ranges::copy(arrays.viewsOf(array), std::back_inserter(slab.channels));
  }
  slab.hidden = arrays.hiddenCells();
  if (slab.hidden.has_value() != step.hasHiddenCells)
    throw Error("only a part of its input has ghost cells.");
  return slab;
}

/// The builder's messages name the index already. Those about the input give only a cause.
template <typename Function>
decltype(auto) reading(const std::string& index, Function&& function)
{
  try
  {
    return function();
  }
  catch (const Error& cause)
  {
    throw Error(index + " was not written: " + cause.what());
  }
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
  return {metaCellSize == 0 ? BuildOptions::defaultMetaCellSize : metaCellSize,
          static_cast<Compression>(compression), static_cast<std::size_t>(memoryLimit) << 20};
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
  ImagePuller input(this);
  FieldChoice choice(this->Fields);
  const isoindex::Progress progress = progressOf(this);
  const auto times = reading(index, [&] { return input.times(); });
  for (std::size_t number = 0; number < times.size(); ++number)
  {
    const auto start = reading(index, [&] { return input.startStep(times[number]); });
    ImageStep step{times[number],
                   geometryOf(start.image, start.wholeExtent),
                   choice.choose(start.image),
                   hasGhostArray(start.image),
                   start.bytesPerSample,
                   {}};
    // A field may be missing from some steps, but a mistyped name should not cost a whole build.
    if (number == 0 && step.fields.empty())
      reading(index, [&] { choice.requireSeen(); });

    std::optional<ImageArrays> arrays;
    const auto pull = [&](const Box& samples)
    {
      arrays.reset();
      vtkImageData* image = input.pull(extentOf(samples, step.geometry.first));
      return viewSlab(step, image, arrays.emplace(image, step.geometry.first));
    };
    step.pull = [&](const Box& samples) { return reading(index, [&] { return pull(samples); }); };
    builder.addStep(
        step, [&](double share)
        { progress((static_cast<double>(number) + share) / static_cast<double>(times.size())); });
  }
  reading(index, [&] { choice.requireSeen(); });
  builder.commit();
  if (!choice.cellAdvice().empty())
    vtkWarningMacro(<< index << ": " << choice.cellAdvice());
}
