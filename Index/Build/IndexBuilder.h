// Writes an index from a sequence of steps, or adds steps to one.
#pragma once

#include "Index/Build/StepWriter.h"
#include "Index/Input/FieldChoice.h"
#include "Index/Store/Sources.h"
#include "Index/Store/Store.h"
#include "Kernels/Mesh/CellCode.h"

#include <chrono>

namespace isoindex
{

struct BuildOptions
{
  Settings settings;
  std::size_t memoryLimit = std::size_t{512} << 20; ///< In bytes, a slab included.
  bool append = false; ///< Continue from a checkpoint or an index, if the directory has one.

  /// Add fields to the steps of the directory's index. Of the settings, only `fields`, `derived`
  /// and `velocity` apply. Fields that a step has are written again only if they are named or
  /// derived.
  bool addsFields = false;

  CellCodeFactory makeCellCode{}; ///< To derive fields in cells that are not linear.
};

/// Until `commit`, readers see the directory's previous index. All members throw Error. With
/// several ranks, all are collective.
class IndexBuilder
{
public:
  IndexBuilder(const std::filesystem::path& path, const BuildOptions& options,
               Ranks* ranks = nullptr);

  const std::filesystem::path& directory() const { return directory_; }
  bool addsFields() const { return options_.addsFields; }

  /// The settings, and the steps so far.
  const Manifest& manifest() const { return manifest_; }

  /// Scratch space for input that must be spooled to disk. It lives as long as the builder.
  ScratchSpace& scratch() { return context_.scratch; }

  /// The memory for the part of a step that the input holds at a time.
  std::size_t slabBytes() const { return context_.budget.slab; }

  /// The fields to take from the input.
  FieldChoice fieldChoice() const;

  /// For a new index from another one. It takes over that one's sources, and the settings that say
  /// what its steps hold, so that an append goes on alike. Call it before `fieldChoice`.
  void inherit(const Store& source);

  /// A step of another index, or of this one as it was, as input.
  StepInput read(Store& source, std::size_t step, FieldChoice& choice, const Progress& progress);

  /// Whether the input matches a stored step, judged by a sample of its values.
  bool matchesStep(const StepInput& step, std::size_t number) const;

  /// Call it before the files are read, so that a change during the build is detected later.
  void recordSources(const std::vector<SourceFile>& sources);

  /// Times must ascend. A step without one follows the last by one.
  void addStep(const StepInput& step, const Progress& progress = {});

  /// With `BuildOptions::addsFields`, the stored step that input at this time belongs to.
  std::optional<std::size_t> stepAt(std::optional<double> time) const;

  /// With `BuildOptions::addsFields`, adds the input's fields to a stored step.
  void addFields(const StepInput& step, std::size_t number, const Progress& progress = {});

  /// Saves the state, so that an appending builder can resume if this one never commits. It is
  /// skipped while checkpoints have taken more than one second plus a tenth of the elapsed time.
  void checkpoint();

  /// Builds the new steps' search structures, and makes the steps visible to readers.
  void commit(const Progress& progress = {});

private:
  using Clock = std::chrono::steady_clock;

  [[noreturn]] void refuse(const std::string& cause) const;
  void check(const StepInput& step) const;
  StepInput withDerivedFields(StepInput step, const Settings& settings, const Progress& progress);
  StepContent contentOf(std::size_t step) const;

  template <typename Function>
  decltype(auto) reading(Function&& function) const;

  BuildOptions options_;
  Ranks alone_;
  Ranks& ranks_;
  std::filesystem::path directory_;
  std::unique_ptr<Transaction> transaction_; ///< On the first rank.
  Manifest manifest_;
  BuildContext context_;
  StepWriter steps_;
  bool keepsProbes_ = false; ///< Whether steps from an index have the fields that they had there.
  std::optional<bool> foundVelocity_; ///< Whether any step had it. None until one needs it.
  Clock::time_point start_ = Clock::now();
  Clock::duration inCheckpoints_{};
};

} // namespace isoindex
