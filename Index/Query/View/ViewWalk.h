// View-dependent filtering (Wang and Chiang 2009, section 3.2.2): selects the meta-cells that a
// view may show, front to back and a batch at a time.
//
// Each rank traverses its own piece, occluded by its own triangles and by the implicit occluders of
// the whole volume.
//
// The result is one welded mesh, and an exact subset of the whole surface. A structured volume's
// batches are contoured once, and what shows of them is welded. A mesh's are contoured only for the
// occlusion map, and the shown meta-cells again at the end, because their normals are sums over
// neighbours.
#pragma once

#include "Index/Query/Kernel/KernelResources.h"
#include "Index/Query/Selection/SearchStep.h"
#include "Kernels/Core/Progress.h"
#include "Kernels/Parallel/Ranks.h"
#include "Kernels/Visibility/FrontToBack.h"
#include "Kernels/Visibility/VisibleTriangles.h"

namespace isoindex
{

enum class Occlusion : std::uint8_t
{
  None,     ///< Only the frustum culls.
  Explicit, ///< The triangles of earlier batches cull too.
  Implicit  ///< The skeleton's implicit occluders cull too, from the start.
};

/// Everything that a traversal depends on, except the view.
struct ViewRequest
{
  std::shared_ptr<OpenIndex> index;
  std::size_t step = 0;
  Query query;
  KernelResources resources;
  std::size_t batchSize = 0; ///< The paper's L: the meta-cells in one batch.

  std::span<const double> isovalues() const
  {
    return query.isovalues ? *query.isovalues : std::span<const double>();
  }
};

/// A flag for each active meta-cell, part after part.
using Selection = std::vector<bool>;

/// All members throw Error, and use the current TBB arena.
class ViewWalk
{
public:
  /// With no view, it shows nothing.
  ViewWalk(ViewRequest request, const std::optional<View>& view, Occlusion occlusion);

  std::size_t activeCount() const { return bounds_.size(); }
  std::size_t takenCount() const { return taken_.size(); }
  /// The surface in one of the largest tiled meta-cells, as a multiple of that in a meta-cell of 16
  /// cells a side.
  std::size_t weight() const { return weight_; }

  bool isDone() const { return !order_ || order_->isDone(); }

  /// Processes the next batch. Without occlusion, it reads the batch only if `reads` is set.
  void advance(bool reads);

  /// Collective. The meta-cells visited so far that are still visible, and the neighbours that
  /// their normals need.
  Selection selection(Ranks& ranks) const;

  /// Contours the selection. The reports include the traversal's reads.
  QueryResult contour(const Selection& selection, const Progress& progress);

private:
  struct WalkedPart
  {
    std::optional<PartSearch> found;
    QueryReport report;
    std::size_t firstItem = 0;
    std::vector<std::size_t> roots{};
    std::optional<VisibleTriangles> visible{}; ///< Set if the batches' triangles are kept.
  };

  void addPart(const Part& part, std::optional<PartSearch> found);
  bool sumsNormals(const WalkedPart& part) const;
  bool keepsBatches(const PartSearch& found) const;
  void addImplicitOccluders(WalkedPart& part, const PartSearch& found);
  bool mayShow(std::size_t item) const;
  void keepBatch(WalkedPart& part, const PartSearch& found, VisibleTriangles& visible,
                 std::span<const MetaCellId> ids);
  PartResult weld(WalkedPart& part, const PartSearch& found, const VisibleTriangles& visible);
  PartResult contourAgain(WalkedPart& part, const PartSearch& found,
                          std::span<const MetaCellId> ids, const Progress& progress);
  void addBatch(WalkedPart& part, const PartSearch& found, std::span<const MetaCellId> ids);
  const WalkedPart& partOf(std::size_t item) const;

  ViewRequest request_;
  Occlusion occlusion_;
  OcclusionMap map_;
  std::vector<WalkedPart> parts_;
  std::vector<Bounds> bounds_;               ///< Indexed like a `Selection`.
  std::vector<std::vector<Bounds>> crossed_; ///< Likewise. See `FineSkeleton`.
  std::vector<bool> isKept_; ///< Likewise: whether its triangles are in a part's `visible`.
  std::vector<BoxNode> nodes_;
  std::optional<FrontToBack> order_;
  std::vector<std::size_t> taken_;
  std::size_t weight_ = 1;
};

} // namespace isoindex
