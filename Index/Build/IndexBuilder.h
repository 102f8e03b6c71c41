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
  bool append = false; ///< Go on from a checkpoint or an index, if the directory has one.
};

/// Until `commit`, readers see the index that the directory had. Everything here throws Error.
/// With several ranks, all of it is collective.
class IndexBuilder
{
public:
  IndexBuilder(const std::filesystem::path& path, const BuildOptions& options,
               Ranks* ranks = nullptr);

  /// The settings, and the steps so far.
  const Manifest& manifest() const { return manifest_; }

  /// For input that has to wait on the disk. It lasts as long as the builder.
  ScratchSpace& scratch() { return context_.scratch; }

  /// Whether the values seem to be those of a step so far. It looks at a few only.
  bool matchesStep(const StepInput& step, std::size_t number) const;

  /// Before they are read, so that a change during the build shows later.
  void recordSources(const std::vector<SourceFile>& sources);

  /// Times must ascend. A step without one follows the last by one.
  void addStep(const StepInput& step, const Progress& progress = {});

  /// Lets an appending builder go on from here, should this one not get to commit. It does nothing
  /// while checkpoints have taken more than a second and a tenth of the time.
  void checkpoint();

  /// Builds the new steps' search structures, and shows them to readers.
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
