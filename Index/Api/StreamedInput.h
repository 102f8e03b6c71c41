// Shows a caller's streamed blocks to the builder.
#pragma once

#include "Index/Build/WriteSteps.h"

#include <isoindex/series.h>

namespace isoindex
{

/// It reads no values yet. Throws BadMesh, with the cause alone, unless the blocks are valid.
StepInput streamedStep(const std::vector<StreamedBlock>& blocks, FieldChoice& choice,
                       const std::vector<double>& fillValues);

class StreamedSeries final : public StepSeries
{
public:
  /// The series must outlive it.
  StreamedSeries(const Series& series, const IndexBuilder& builder)
      : series_(series), choice_(builder.fieldChoice()),
        fillValues_(builder.manifest().settings.fillValues)
  {
  }

  std::vector<std::optional<double>> times() override { return series_.times; }
  StepInput step(std::optional<double> time, const Progress& progress) override;
  void requireFields() const override;

private:
  const Series& series_;
  FieldChoice choice_;
  std::vector<double> fillValues_;
};

} // namespace isoindex
