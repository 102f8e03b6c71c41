// Writes the geometry, the values and the drafts of one step after another.
#pragma once

#include "Index/Build/Common/BuildContext.h"
#include "Index/Build/Grid/GridWriter.h"
#include "Index/Build/Mesh/MeshPlan.h"
#include "Index/Build/Mesh/PointNumbers.h"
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

  /// Collective. Writes the step's fields into the meta-cells of a stored step, and lists them in
  /// its content in place of any with the same name. Throws BadMesh unless both have the same
  /// geometry.
  void addFields(const StepInput& step, const Layout& storedLayout, StepContent& stored,
                 const Progress& progress);

private:
  struct KnownMesh
  {
    bool isUsed = false; ///< By the current step.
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
  std::vector<GridChannel> fieldChannelsOf(const PartTask& task,
                                           std::array<Column::Buffer, 2>& buffers);
  std::vector<Channel> writeMeshFields(const PartTask& task, const MeshPlan& plan);
  std::vector<Channel> addFieldsToPart(const PartTask& task, const Part& stored);
  Fingerprint hashOfPlans(const KnownMesh& mesh, const PointNumbers& numbers);
  void forgetOldMeshes();
  Part addGrid(const PartTask& task);
  Part addAmr(const PartTask& task);
  std::size_t numberOfGrid(const Grid& grid);
  Part addMesh(const PartTask& task, const KnownMesh& mesh);
  std::size_t gridOf(const PartInput& input, const KnownMesh& mesh);
  const KnownMesh& planMesh(const PartInput& input, const Progress& progress);
  Placement& placementOf(const PartInput& input, std::size_t grid);
  std::uint32_t costTableOf(const PartInput& input, const ChannelSpec& spec);
  std::vector<PartField> listFields(const PartInput& input, std::span<const Channel> channels);

  BuildContext& context_;
  Manifest& manifest_;
  std::size_t nextGrid_ = 0; ///< Where the next structured part is likely to find its grid.
  std::map<Fingerprint, KnownMesh> meshes_; ///< Those of this step and the one before.
  std::map<std::pair<std::size_t, Fingerprint>, Placement> placements_; ///< By grid and points.
};

} // namespace isoindex
