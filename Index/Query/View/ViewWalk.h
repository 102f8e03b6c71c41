// View-dependent filtering (Wang and Chiang 2009, section 3.2.2): chooses the meta-cells that a
// view may show, a batch at a time.
//
// Each rank walks its own piece, behind its own triangles and everybody's implicit occluders.
//
// Each batch is contoured only to grow the occlusion map. The surface is made afterwards from all
// that were chosen, out of the cache, so it is one welded mesh and an exact part of the whole.
#pragma once

#include "Index/Query/Kernel/KernelResources.h"
#include "Index/Query/Selection/SearchStep.h"
#include "Kernels/Core/Progress.h"
#include "Kernels/Parallel/Ranks.h"
#include "Kernels/Visibility/FrontToBack.h"

namespace isoindex
{

enum class Occlusion : std::uint8_t
{
  None,     ///< Only the frustum culls.
  Explicit, ///< So do the triangles of earlier batches.
  Implicit  ///< So do the skeleton's occluders, from the start.
};

/// All that a walk depends on, but for the view.
struct ViewRequest
{
  std::shared_ptr<OpenIndex> index;
  std::size_t step = 0;
  Query query;
  KernelResources resources;
  std::size_t batchSize = 0; ///< The paper's L.

  std::span<const double> isovalues() const
  {
    return query.isovalues ? *query.isovalues : std::span<const double>();
  }
};

/// A flag for each active meta-cell, part after part.
using Selection = std::vector<bool>;

/// Everything here throws Error, and uses the current TBB arena.
class ViewWalk
{
public:
  /// With no view, it shows nothing.
  ViewWalk(ViewRequest request, const std::optional<View>& view, Occlusion occlusion);

  std::size_t activeCount() const { return bounds_.size(); }
  std::size_t takenCount() const { return taken_.size(); }
  /// How many meta-cells of 16 cells a side have as much surface as one of the largest tiled ones.
  std::size_t weight() const { return weight_; }

  bool isDone() const { return !order_ || order_->isDone(); }

  /// Takes the next batch. Without occlusion, it reads that only if `reads` says so.
  void advance(bool reads);

  /// Collective. Those taken so far that the map still shows, and the neighbours that their normals
  /// need.
  Selection selection(Ranks& ranks) const;

  /// The reports count the walk's reads too.
  QueryResult contour(const Selection& selection, const Progress& progress);

private:
  struct WalkedPart
  {
    std::optional<PartSearch> found;
    QueryReport report;
    std::size_t firstItem = 0;
    std::vector<std::size_t> roots{};
  };

  void addPart(const Part& part, std::optional<PartSearch> found);
  bool sumsNormals(const WalkedPart& part) const;
  void addImplicitOccluders(const PartSearch& found);
  void addBatch(WalkedPart& part, const PartSearch& found, std::span<const MetaCellId> ids);
  const WalkedPart& partOf(std::size_t item) const;

  ViewRequest request_;
  Occlusion occlusion_;
  OcclusionMap map_;
  std::vector<WalkedPart> parts_;
  std::vector<Bounds> bounds_; ///< By item, which is a place in a `Selection`.
  std::vector<BoxNode> nodes_;
  std::optional<FrontToBack> order_;
  std::vector<std::size_t> taken_;
  std::size_t weight_ = 1;
};

} // namespace isoindex
