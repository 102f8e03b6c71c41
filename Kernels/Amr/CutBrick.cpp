#include "Kernels/Amr/CutBrick.h"

#include "Kernels/Core/PositionKeys.h"
#include "Kernels/Grid/Classify.h"
#include "Kernels/Mesh/CellCases.h"

namespace isoindex
{

namespace
{

/// Leaves a bit set only if those `distance` below and above it are set too.
void erode(std::vector<Word>& bits, std::size_t words, std::size_t distance)
{
  for (std::size_t word = 0; word < words; ++word)
    bits[word] &= loadBits(bits.data(), word * wordBits + distance);
  // Now each bit stands for itself and the one above, so it is joined with the one below.
  for (std::size_t word = words; word-- > 0;)
    if (const std::size_t position = word * wordBits; position >= distance)
      bits[word] &= loadBits(bits.data(), position - distance);
    else
      bits[word] &= distance - position < wordBits ? bits[0] << (distance - position) : 0;
}

} // namespace

/// That of a brick in the middle of a grid, whose halo is the block's.
const BrickShape& BrickCutter::shapeOf(const Index3& cells)
{
  constexpr std::size_t mostShapes = 256;
  if (shapes_.size() == mostShapes && !shapes_.contains(cells))
    shapes_.clear();
  return shapes_
      .try_emplace(cells, BrickGrid({3 * cells[0] + 1, 3 * cells[1] + 1, 3 * cells[2] + 1}, cells),
                   Index3{1, 1, 1})
      .first->second;
}

void BrickCutter::start(const Neighbourhood& around, const GridView& values,
                        const std::optional<GridView>& hidden)
{
  around_ = &around;
  values_ = &values;
  leaves_.assign(around);
  if (hidden)
    leaves_.dropHidden(*hidden);
  isMapComplete_ = false;
  shape_ = around.hierarchy.levels().flatAxis < 0 ? &shapeOf(around.cells.size()) : nullptr;
  for (unsigned edge = 0; edge < edgeOffsets_.size(); ++edge)
    edgeOffsets_[edge] = 3 * leaves_.cornerOf(0, edge / 3) + edge % 3;

  const Bounds bounds = options_.region ? around.bounds() : Bounds();
  isCutByRegion_ =
      options_.region && (options_.region->sidesOf(bounds.corner(0)) &
                          options_.region->sidesOf(bounds.corner(7))) != Bounds::allSides;
}

void BrickCutter::findRegularSamples()
{
  const Box& halo = leaves_.halo();
  const std::size_t words = wordsFor(halo.count());
  regular_.assign(shape_->words, 0);
  if (isCutByRegion_)
    return;
  std::vector<Word> absent(shape_->words);
  const GridView levels = GridView::packed(ScalarType::UInt8, leaves_.levels().data(), halo);
  classifySamples(levels, halo, halo.count(), leaves_.level(), regular_.data());
  classifySamples(levels, halo, halo.count(), LeafMap::none, absent.data());
  for (std::size_t word = 0; word < words; ++word)
    regular_[word] &= ~absent[word];
  for (const std::size_t stride : shape_->strides)
    erode(regular_, words, stride);
}

/// For a sample that is not in the halo's outermost layers.
bool BrickCutter::isRegular(std::uint32_t sample) const
{
  return (leaves_.isUniform() && !isCutByRegion_) ||
         (regular_[sample / wordBits] >> sample % wordBits & 1) != 0;
}

bool BrickCutter::isWanted(std::uint32_t cell) const
{
  for (unsigned corner = 0; corner < 8; ++corner)
    if (leaves_.levels()[leaves_.cornerOf(cell, corner)] == LeafMap::none)
      return false;
  if (!isCutByRegion_ || !options_.region)
    return true;
  unsigned sides = 0;
  for (unsigned corner = 0; corner < 8; ++corner)
    sides |= options_.region->sidesOf(leaves_.positionOf(leaves_.cornerOf(cell, corner)));
  return sides == Bounds::allSides;
}

/// Whether the first corner on the brick's level is one of its own cells.
bool BrickCutter::ownsLowCell(std::uint32_t cell) const
{
  for (unsigned corner = 0; corner < 8; ++corner)
    if (const std::uint32_t sample = leaves_.cornerOf(cell, corner);
        leaves_.levels()[sample] == leaves_.level())
    {
      const auto [x, y, z] = leaves_.localOf(sample);
      return around_->cells.from(leaves_.halo().begin).contains({{x, y, z}, {x + 1, y + 1, z + 1}});
    }
  return false;
}

unsigned BrickCutter::caseOf(std::uint32_t cell) const
{
  unsigned cellCase = 0;
  for (unsigned corner = 0; corner < 8; corner += 2)
    cellCase |= (loadBits(inside_.data(), leaves_.cornerOf(cell, corner)) & 3U) << corner;
  return cellCase;
}

/// `edge` is as in `CaseTable::Corners`.
BrickCutter::Edge BrickCutter::edgeOf(std::uint32_t cell, unsigned edge) const
{
  const std::uint32_t start = leaves_.cornerOf(cell, edge / 3);
  const std::uint32_t end = start + leaves_.strides()[edge % 3];
  return isInside(start) ? Edge{start, end} : Edge{end, start};
}

PairKey BrickCutter::keyOfLeaves(const Edge& edge) const
{
  return {leaves_.idOf(edge[0]) + mixBits(number_ + 1), leaves_.idOf(edge[1])};
}

std::uint32_t BrickCutter::borderPoint(const PairKey& key, const Edge& edge, std::uint32_t cell)
{
  const std::uint32_t number = borderNumbers_.numberOf(key);
  if (number == result_->border.size())
  {
    const BlockSamples values(*values_);
    const auto [inside, outside] = edge;
    const double weight = weightBetween(values[inside], values[outside], isovalue_);
    BorderPoint& point = result_->border.emplace_back(
        BorderPoint{key, inside, outside, weight,
                    between(leaves_.positionOf(inside), leaves_.positionOf(outside), weight)});
    if (options_.withGradients)
    {
      // A coarser leaf has its neighbours in another brick, and the cell's gradient stands in.
      const std::optional start = leaves_.gradientAt(inside, values);
      const std::optional end = leaves_.gradientAt(outside, values);
      const Point ofCell = start && end ? Point() : leaves_.gradientOfCell(cell, values);
      point.gradient = between(start.value_or(ofCell), end.value_or(ofCell), weight);
      point.direction = unit(point.gradient);
      point.confidence = start && end ? 1 : start || end ? 0.25F : 0.0625F;
    }
  }
  return firstBorderPoint() + number;
}

/// Edges of a cell in the low halo are not in `pointOfEdge_`.
void BrickCutter::addTriangles(std::uint32_t cell, unsigned cellCase, bool isLow)
{
  const CaseTable& table = voxelCases();
  const CaseTable::Case& own = table.cases()[cellCase];
  std::uint32_t* const known = pointOfEdge_.data() + std::size_t{3} * cell;
  for (const CaseTable::Corners& edges : std::span(table.triangles() + own.first, own.count))
  {
    std::array<std::uint32_t, 3> points{unnumbered, unnumbered, unnumbered};
    for (int corner = 0; corner < 3 && !isLow; ++corner)
      points[corner] = known[edgeOffsets_[edges[corner]]];
    if (std::max({points[0], points[1], points[2]}) == unnumbered)
    {
      // Only a triangle that stays may make a point.
      const std::array ends{edgeOf(cell, edges[0]), edgeOf(cell, edges[1]), edgeOf(cell, edges[2])};
      std::array<PairKey, 3> keys{};
      for (int corner = 0; corner < 3; ++corner)
        keys[corner] = points[corner] == unnumbered ? keyOfLeaves(ends[corner])
                       : points[corner] >= firstBorderPoint()
                           ? result_->border[points[corner] - firstBorderPoint()].key
                           : PairKey{0, points[corner]};
      if (keys[0] == keys[1] || keys[1] == keys[2] || keys[2] == keys[0])
        continue;
      for (int corner = 0; corner < 3; ++corner)
        if (points[corner] == unnumbered)
          known[edgeOffsets_[edges[corner]]] = points[corner] =
              borderPoint(keys[corner], ends[corner], cell);
    }
    else if (points[0] == points[1] || points[1] == points[2] || points[2] == points[0])
    {
      continue;
    }
    for (const std::uint32_t point : points)
      result_->corners.push_back(point);
    if (options_.withSamples)
      result_->samples.push_back(options_.atPoints ? cell : edgeOf(cell, edges[0])[0]);
  }
}

void BrickCutter::addLines(std::uint32_t cell)
{
  static const CellTable* const table = CellCases::tableOf({cellType::pixel, 4});
  const int flatAxis = around_->hierarchy.levels().flatAxis;
  const std::uint32_t u = leaves_.strides()[flatAxis == 0 ? 1 : 0];
  const std::uint32_t v = leaves_.strides()[flatAxis == 2 ? 1 : 2];
  const std::array nodes{cell, cell + u, cell + v, cell + u + v};
  unsigned cellCase = 0;
  for (unsigned node = 0; node < nodes.size(); ++node)
    cellCase |= (isInside(nodes[node]) ? 1U : 0U) << node;
  const CellCase& own = table->cases[cellCase];
  if (own.cornerCount == 0 || !ownsLowCell(cell) || !isWanted(cell))
    return;

  const auto edgeAt = [&](int corner)
  {
    const auto [inside, outside] = own.edges[own.corners[corner]];
    return Edge{nodes[inside], nodes[outside]};
  };
  for (int corner = 0; corner < own.cornerCount; corner += 2)
  {
    const std::array ends{edgeAt(corner), edgeAt(corner + 1)};
    if (keyOfLeaves(ends[0]) == keyOfLeaves(ends[1]))
      continue;
    for (const Edge& edge : ends)
      result_->corners.push_back(borderPoint(keyOfLeaves(edge), edge, cell));
    if (options_.withSamples)
      result_->samples.push_back(options_.atPoints ? cell : ends[0][0]);
  }
}

/// Keeps the inner edges at the start of the list, lists those of the seam, and marks the others as
/// unnumbered. The brick's interior edges come first in the list.
void BrickCutter::numberInnerEdges(const BrickCrossings& crossings)
{
  std::uint32_t* const points = pointOfEdge_.ensure(3 * leaves_.levels().size());
  std::uint32_t* const edges = result_->lists.edges.data();
  std::uint32_t count = 0;
  for (std::size_t place = 0; place < crossings.allEdges.count; ++place)
  {
    const std::uint32_t edge = edges[place];
    const std::uint32_t start = leaves_.sampleAt(EdgeBits::local(edge));
    const int axis = EdgeBits::axis(edge);
    const std::uint32_t end = start + leaves_.strides()[axis];
    const bool isPlain = isRegular(start) && isRegular(end);
    points[3 * start + axis] =
        isPlain ? count + static_cast<std::uint32_t>(result_->seam.size()) : unnumbered;
    if (place < crossings.edges[interiorSeam].count)
    {
      edges[count] = edge;
      count += isPlain ? 1 : 0;
    }
    else if (isPlain)
    {
      result_->seam.push_back(
          {keyOfLeaves(isInside(start) ? Edge{start, end} : Edge{end, start}), edge});
    }
  }
  result_->innerEdges = {0, count};
}

void BrickCutter::cutVolume()
{
  CrossingLists& lists = result_->lists;
  lists.edgeCount = lists.cellCount = 0;
  const BrickCrossings crossings =
      findCrossings(*shape_, shape_->masks, inside_.data(), voxelCases(), scratch_, lists);
  numberInnerEdges(crossings);
  result_->corners.reserve(3 * crossings.triangles);
  for (const std::uint32_t bits : lists.cellsOf(crossings))
    if (const std::uint32_t cell = CellBits::position(bits); isRegular(cell) || isWanted(cell))
      addTriangles(cell, CellBits::caseOf(bits), false);
}

/// A dual cell that starts in the low halo can belong to the brick only if it starts at a coarser
/// leaf.
void BrickCutter::cutLowFaces()
{
  const Box firsts = around_->hierarchy.levels().grown(around_->cells, 1, 0);
  for (const Neighbourhood::Piece& piece : around_->pieces)
    if (piece.level < leaves_.level() && overlap(piece.samples, firsts))
      forEachIndex(piece.samples.within(firsts).from(leaves_.halo().begin),
                   [&](const Index3& local)
                   {
                     const std::uint32_t cell = leaves_.sampleAt(local);
                     if (const unsigned cellCase = caseOf(cell);
                         cellCase != 0 && cellCase != 255 && ownsLowCell(cell) && isWanted(cell))
                       addTriangles(cell, cellCase, true);
                   });
}

void BrickCutter::cut(double isovalue, std::uint32_t number, BrickCut& result)
{
  isovalue_ = isovalue;
  number_ = number;
  result_ = &result;
  result.innerEdges = {};
  result.seam.clear();
  result.border.clear();
  result.corners.clear();
  result.samples.clear();
  borderNumbers_.reset(256);

  const Box& halo = leaves_.halo();
  inside_.resize(
      std::max(inside_.size(), shape_ != nullptr ? shape_->words : wordsFor(halo.count()) + 1));
  const bool mayHaveNan = classifySamples(*values_, halo, halo.count(), isovalue, inside_.data());
  if (!std::exchange(isMapComplete_, true))
  {
    if (mayHaveNan)
      leaves_.dropNan(*values_);
    if (shape_ != nullptr && (!leaves_.isUniform() || isCutByRegion_))
      findRegularSamples();
  }

  if (shape_ == nullptr)
    return forEachIndex(around_->hierarchy.levels().grown(around_->cells, 1, 0).from(halo.begin),
                        [&](const Index3& local) { addLines(leaves_.sampleAt(local)); });
  cutVolume();
  cutLowFaces();
}

} // namespace isoindex
