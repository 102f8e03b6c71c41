// Writes the geometry, the values and the drafts of one step after another.
#pragma once

#include "Index/Build/Common/BuildContext.h"
#include "Index/Build/Mesh/MeshPlan.h"
#include "Index/Input/Channels.h"
#include "Kernels/Core/Progress.h"

namespace isoindex
{

class StepWriter
{
public:
  /// It adds to the manifest's grids and fields.
  StepWriter(BuildContext& context, Manifest& manifest) : context_(context), manifest_(manifest) {}

  /// Lets the next steps reuse the coordinates of a step that is already stored.
  void follow(const StepContent& before);

  /// Collective. Parts without a visible cell become empty in `layout`. Throws BadMesh.
  StepContent write(const StepInput& step, Layout& layout, const Progress& progress);

private:
  struct KnownMesh
  {
    std::size_t lastStep = 0;
    std::unique_ptr<MeshPlan> plan;
    Fingerprint hash{};
  };
  struct PartTask
  {
    const PartInput& input;
    std::size_t number;
    Channels& channels;
    Progress progress;
  };

  Grid gridFor(const PartInput& input) const;
  Part addGrid(const PartTask& task);
  Part addMesh(const PartTask& task, const KnownMesh& mesh);
  std::size_t gridOf(const PartInput& input, const KnownMesh& mesh);
  const KnownMesh& planMesh(const PartInput& input, const Progress& progress);
  Placement& placementOf(const PartInput& input, std::size_t grid);
  std::uint32_t costTableOf(const PartInput& input, const ChannelSpec& spec);
  std::vector<PartField> listFields(const PartInput& input, std::span<const Channel> channels);

  BuildContext& context_;
  Manifest& manifest_;
  std::map<Fingerprint, KnownMesh> meshes_; ///< Those of this step and the one before.
  std::map<std::pair<std::size_t, Fingerprint>, Placement> placements_; ///< By grid and points.
};

} // namespace isoindex
