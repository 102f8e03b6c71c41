// Writes an index from a sequence of steps, or adds steps to one.
#pragma once

#include "Index/Build/StepWriter.h"
#include "Index/Store/Sources.h"

#include <chrono>

namespace isoindex
{

struct BuildOptions
{
  Settings settings;
  std::size_t memoryLimit = std::size_t{512} << 20; ///< In bytes, a slab included.
  bool append = false; ///< Continue from a checkpoint or an index, if the directory has one.
};

/// Until `commit`, readers see the directory's previous index. All members throw Error. With
/// several ranks, all are collective.
class IndexBuilder
{
public:
  IndexBuilder(const std::filesystem::path& path, const BuildOptions& options,
               Ranks* ranks = nullptr);

  /// The settings, and the steps so far.
  const Manifest& manifest() const { return manifest_; }

  /// Scratch space for input that must be spooled to disk. It lives as long as the builder.
  ScratchSpace& scratch() { return context_.scratch; }

  /// Whether the input matches a stored step, judged by a sample of its values.
  bool matchesStep(const StepInput& step, std::size_t number) const;

  /// Call it before the files are read, so that a change during the build is detected later.
  void recordSources(const std::vector<SourceFile>& sources);

  /// Times must ascend. A step without one follows the last by one.
  void addStep(const StepInput& step, const Progress& progress = {});

  /// Saves the state, so that an appending builder can resume if this one never commits. It is
  /// skipped while checkpoints have taken more than one second plus a tenth of the elapsed time.
  void checkpoint();

  /// Builds the new steps' search structures, and makes the steps visible to readers.
  void commit(const Progress& progress = {});

private:
  using Clock = std::chrono::steady_clock;

  [[noreturn]] void refuse(const std::string& cause) const;
  void check(const StepInput& step) const;
  StepContent contentOf(std::size_t step) const;

  template <typename Function>
  decltype(auto) reading(Function&& function) const;

  Ranks alone_;
  Ranks& ranks_;
  std::filesystem::path directory_;
  std::unique_ptr<Transaction> transaction_; ///< On the first rank.
  Manifest manifest_;
  BuildContext context_;
  StepWriter steps_;
  Clock::time_point start_ = Clock::now();
  Clock::duration inCheckpoints_{};
};

} // namespace isoindex
