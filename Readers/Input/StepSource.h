// Supplies the writer's input one step at a time, holding as little in memory as the source allows.
#pragma once

#include "Index/Build/Mesh/SpooledMesh.h"
#include "Kernels/Core/Progress.h"
#include "Readers/Convert/Attributes.h"
#include "Readers/Input/FieldChoice.h"
#include "Readers/Input/InputPuller.h"

namespace isoindex
{

/// Everything here, and a step's `pull`, is collective and throws InputError.
class StepSource
{
public:
  StepSource(vtkAlgorithm* writer, Ranks& ranks, const Settings& settings, ScratchSpace& scratch)
      : ranks_(ranks), puller_(writer, ranks), choice_(settings.fields),
        fillValues_(settings.fillValues), scratch_(scratch)
  {
  }

  /// Data without time gives a single empty entry.
  std::vector<std::optional<double>> times();

  /// It is valid until the next call.
  StepInput step(std::optional<double> time, const Progress& progress);

  /// Throws unless every requested field occurred in some step so far.
  void requireFields() const;

private:
  StepInput ownStep(const Progress& progress);
  PartInput partOf(vtkDataSet* data);
  StepInput fromToff(const std::string& file, const Progress& progress);
  StepInput fromPieces(int count, const Progress& progress);
  StepInput fromSpool();
  StepInput fromSlabs(const InputPuller::StepStart& start);
  StepInput fromMemory(vtkDataObject* data);

  Ranks& ranks_;
  InputPuller puller_;
  FieldChoice choice_;
  TextDictionary texts_; ///< Of the current step.
  std::vector<double> fillValues_;
  ScratchSpace& scratch_;
  std::unique_ptr<SpooledMesh> spooled_;
};

/// The message is a cause, and does not name the index.
struct InputError : std::runtime_error
{
  using std::runtime_error::runtime_error;
};

} // namespace isoindex
