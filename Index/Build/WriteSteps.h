// Feeds a series of steps to the builder: those that the index lacks, or those to add fields to.
#pragma once

#include "Index/Build/IndexBuilder.h"

namespace isoindex
{

/// The message is a cause, and does not name the index.
struct InputError : std::runtime_error
{
  using std::runtime_error::runtime_error;
};

/// All members are collective, and throw InputError or Error.
class StepSeries
{
public:
  StepSeries() = default;
  StepSeries(const StepSeries&) = delete;
  StepSeries& operator=(const StepSeries&) = delete;
  virtual ~StepSeries() = default;

  /// Data without time gives a single empty entry.
  virtual std::vector<std::optional<double>> times() = 0;

  /// It is valid until the next call.
  virtual StepInput step(std::optional<double> time, const Progress& progress) = 0;

  /// Throws unless every requested field occurred in some step so far.
  virtual void requireFields() const = 0;
};

/// The steps of an index. It may be the one that the builder replaces, whose files stay until the
/// commit.
class StoredSeries final : public StepSeries
{
public:
  StoredSeries(const std::filesystem::path& path, IndexBuilder& builder);

  std::vector<std::optional<double>> times() override;
  StepInput step(std::optional<double> time, const Progress& progress) override;
  void requireFields() const override;

private:
  Store store_;
  IndexBuilder& builder_;
  FieldChoice choice_;
};

/// `slice` chooses steps, as `stepsOfSlice` takes it. It does not commit. Throws Error.
void writeSteps(StepSeries& source, const std::string& slice, IndexBuilder& builder,
                const Progress& progress);

} // namespace isoindex
