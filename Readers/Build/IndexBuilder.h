// Writes an index from a sequence of steps.
#pragma once

#include "Kernels/Progress.h"
#include "Readers/Build/Channels.h"
#include "Readers/Build/MeshPlan.h"
#include "Readers/Build/Workshop.h"
#include "Readers/Store/Fingerprint.h"

namespace isoindex
{

struct BuildOptions
{
  std::int64_t metaCellSize = 0; ///< Zero chooses one for each grid.
  Compression compression = Compression::Lz4;
  std::size_t memoryLimit = std::size_t{512} << 20; ///< In bytes, a slab included.
};

/// Until `commit`, the directory keeps the index that it had. Everything here throws Error.
class IndexBuilder
{
public:
  IndexBuilder(const std::filesystem::path& path, const BuildOptions& options);

  /// For input that has to wait on the disk. It lasts as long as the builder.
  ScratchSpace& scratch() { return workshop_.scratch; }

  /// Either one step without a time, or steps by ascending time.
  void addStep(const StepInput& step, const Progress& progress = {});

  void commit();

private:
  struct KnownMesh
  {
    std::size_t grid = 0;
    std::size_t lastStep = 0;
    std::unique_ptr<MeshPlan> plan;
  };
  struct PartTask
  {
    const PartInput& input;
    std::size_t number;
    Channels& channels;
    Progress progress;
  };

  [[noreturn]] void refuse(const std::string& cause) const;
  void check(const StepInput& step) const;
  Grid gridFor(const GridShape& shape) const;
  Part addGrid(const PartTask& task);
  Part addMesh(const PartTask& task);
  const KnownMesh& planMesh(const PartInput& input, const Progress& progress);
  Placement& placementOf(const PartInput& input, std::size_t grid);
  std::vector<PartField> listFields(const PartInput& input, std::span<const Channel> channels);

  BuildOptions options_;
  Transaction transaction_;
  Workshop workshop_;
  Manifest manifest_;
  std::map<Fingerprint, KnownMesh> meshes_; ///< Those of this step and the one before.
  std::map<std::pair<std::size_t, Fingerprint>, Placement> placements_; ///< By grid and points.
};

} // namespace isoindex
