// Supplies the writer's input one step at a time, holding as little in memory as the source allows.
#pragma once

#include "Index/Build/Mesh/SpooledMesh.h"
#include "Index/Build/WriteSteps.h"
#include "Kernels/Core/Progress.h"
#include "Readers/Convert/Attributes.h"
#include "Readers/Input/AmrReader.h"

namespace isoindex
{

/// Everything here, and a step's `pull`, is collective and throws InputError.
class StepSource final : public StepSeries
{
public:
  StepSource(vtkAlgorithm* writer, Ranks& ranks, IndexBuilder& builder)
      : ranks_(ranks), puller_(writer, ranks), choice_(builder.fieldChoice()),
        fillValues_(builder.manifest().settings.fillValues), scratch_(builder.scratch()),
        weldsBlocks_(builder.manifest().settings.weldsBlocks), slabBytes_(builder.slabBytes())
  {
  }

  std::vector<std::optional<double>> times() override;
  StepInput step(std::optional<double> time, const Progress& progress) override;
  void requireFields() const override;

private:
  StepInput ownStep(const Progress& progress);
  PartInput partOf(vtkDataSet* data);
  StepInput fromToff(const std::string& file, const Progress& progress);
  StepInput fromPieces(int count, const Progress& progress);
  StepInput fromSpool();
  StepInput fromSlabs(const InputPuller::StepStart& start);
  StepInput fromMemory(vtkDataObject* data);
  StepInput fromAmr(vtkUniformGridAMR* amr);
  StepInput fromAmrReader(const std::shared_ptr<AmrReader>& reader);
  StepInput stepOfBoxes(OwnBoxes boxes, vtkDataObject* amr);
  vtkSmartPointer<vtkDataSet> prepared(vtkDataSet* data);

  Ranks& ranks_;
  InputPuller puller_;
  FieldChoice choice_;
  TextDictionary texts_; ///< Of the current step.
  std::vector<double> fillValues_;
  ScratchSpace& scratch_;
  bool weldsBlocks_;
  std::size_t slabBytes_;
  bool hasWarnedOfLevels_ = false;
  std::unique_ptr<SpooledMesh> spooled_;
};

} // namespace isoindex
