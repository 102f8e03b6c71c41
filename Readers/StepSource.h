// Takes the writer's input a step at a time, holding as little of it as its source allows.
#pragma once

#include "Kernels/Progress.h"
#include "Readers/Build/SpooledMesh.h"
#include "Readers/FieldChoice.h"
#include "Readers/InputPuller.h"

namespace isoindex
{

/// Everything here, and a step's `pull`, throws InputError.
class StepSource
{
public:
  StepSource(vtkAlgorithm* writer, const std::vector<std::string>& fields, ScratchSpace& scratch)
      : puller_(writer), choice_(fields), scratch_(scratch)
  {
  }

  /// One empty time for data that has none.
  std::vector<std::optional<double>> times();

  /// It is valid until the next call.
  StepInput step(std::optional<double> time, const Progress& progress);

  /// Unless all wanted fields were in the steps so far.
  void requireFields() const;

private:
  StepInput fromToff(const std::string& file, const Progress& progress);
  StepInput fromPieces(int count, const Progress& progress);
  StepInput fromSpool();
  StepInput fromSlabs(const InputPuller::StepStart& start);
  StepInput fromMemory(vtkDataObject* data);

  InputPuller puller_;
  FieldChoice choice_;
  ScratchSpace& scratch_;
  std::unique_ptr<SpooledMesh> spooled_;
};

/// The message is a cause, and does not name the index.
struct InputError : std::runtime_error
{
  using std::runtime_error::runtime_error;
};

} // namespace isoindex
