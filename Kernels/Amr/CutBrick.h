// Contours the dual cells that one brick owns (Wald 2020, section 3).
//
// A dual cell joins the eight leaves around a corner, of which some may be the same coarser one.
// It belongs to the brick of its finest leaf, and among equals to that of the first. Seen from that
// brick it is a cell of a regular grid, the block, so Flying Edges finds the crossed ones.
#pragma once

#include "Kernels/Amr/LeafMap.h"
#include "Kernels/Core/KeyNumbers.h"
#include "Kernels/Grid/Crossings.h"

#include <map>

namespace isoindex
{

/// A point near another level or a wall. Other bricks may have it too.
struct BorderPoint
{
  PairKey key{}; ///< From its two leaves and its isovalue.
  std::uint32_t inside = 0;
  std::uint32_t outside = 0;
  double weight = 0; ///< From the inside sample to the outside one.
  Point position{};

  /// This brick's estimate, and how much it counts among those of all bricks.
  Point gradient{};
  Point direction{};
  float confidence = 0;
};

/// A point on the brick's border with only leaves of the brick's level around it. It has the same
/// place and gradient in every brick, so the first one writes it like an inner point.
struct SeamPoint
{
  PairKey key{};
  std::uint32_t edge = 0; ///< As `EdgeBits`.
};

/// What one isovalue gives in one brick. Its points are numbered in the order of these members.
struct BrickCut
{
  CrossingLists lists;
  ListRange innerEdges; ///< In `lists.edges`. Only leaves of the brick's level are near these.
  std::vector<SeamPoint> seam;
  std::vector<BorderPoint> border;
  std::vector<std::uint32_t> corners; ///< Of triangles or, in flat data, of lines.
  std::vector<std::uint32_t> samples; ///< If wanted: for each of those, whose cell fields it takes.
};

struct CutOptions
{
  bool withGradients = false;
  bool withSamples = false;
  bool atPoints = false;
  std::optional<Bounds> region; ///< Only dual cells whose bounds meet it are contoured.
};

/// For one thread. It reuses its memory from one brick to the next.
class BrickCutter
{
public:
  explicit BrickCutter(const CutOptions& options) : options_(options) {}

  /// `values` must be a packed view of the halo box. Both must outlive the calls of `cut`.
  void start(const Neighbourhood& around, const GridView& values,
             const std::optional<GridView>& hidden);

  void cut(double isovalue, std::uint32_t number, BrickCut& result);

  const LeafMap& leaves() const { return leaves_; }

private:
  using Edge = std::array<std::uint32_t, 2>; ///< The inside sample, then the outside one.

  static constexpr std::uint32_t unnumbered = ~std::uint32_t{0};

  const BrickShape& shapeOf(const Index3& cells);
  void findRegularSamples();
  void numberInnerEdges(const BrickCrossings& crossings);
  bool isInside(std::uint32_t sample) const
  {
    return (inside_[sample / wordBits] >> sample % wordBits & 1) != 0;
  }
  bool isRegular(std::uint32_t sample) const;
  bool isWanted(std::uint32_t cell) const;
  bool ownsLowCell(std::uint32_t cell) const;
  unsigned caseOf(std::uint32_t cell) const;
  Edge edgeOf(std::uint32_t cell, unsigned edge) const;
  PairKey keyOfLeaves(const Edge& edge) const;
  std::uint32_t borderPoint(const PairKey& key, const Edge& edge, std::uint32_t cell);
  void addTriangles(std::uint32_t cell, unsigned cellCase, bool isLow);
  void addLines(std::uint32_t cell);
  std::uint32_t firstBorderPoint() const
  {
    return static_cast<std::uint32_t>(result_->innerEdges.count + result_->seam.size());
  }
  void cutVolume();
  void cutLowFaces();

  CutOptions options_;
  std::map<Index3, BrickShape> shapes_;
  CrossingScratch scratch_;
  KeyNumbers<std::uint32_t> borderNumbers_;
  Scratch<std::uint32_t> pointOfEdge_; ///< At three times an edge's lower sample, plus its axis.
  std::vector<Word> inside_;
  std::vector<Word> regular_; ///< The samples with only leaves of the brick's level around them.
  LeafMap leaves_;

  // Of the current brick.
  const Neighbourhood* around_ = nullptr;
  const GridView* values_ = nullptr;
  const BrickShape* shape_ = nullptr;
  std::array<std::uint32_t, 24> edgeOffsets_{};
  bool isCutByRegion_ = false;
  bool isMapComplete_ = false;

  // Of the current cut.
  double isovalue_ = 0;
  std::uint32_t number_ = 0;
  BrickCut* result_ = nullptr;
};

} // namespace isoindex
