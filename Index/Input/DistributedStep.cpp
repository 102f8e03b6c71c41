#include "Index/Input/DistributedStep.h"

#include "Index/Input/GatherGrid.h"
#include "Index/Input/PieceMetadata.h"

namespace isoindex
{
namespace
{

using Kind = LayoutNode::Kind;

/// One rank's block hierarchy, with a cursor for reading it in order.
struct RankTree
{
  int rank = 0;
  Layout layout;
  std::vector<PieceMetadata> descriptions;
  std::size_t node = 0;
  std::size_t part = 0;

  const LayoutNode& next() const { return layout.nodes[node]; }
};

/// Pieces with the same cells and the same first point are copies, as from a source that gives
/// every rank the whole dataset.
void dropCopies(std::vector<PieceMetadata>& descriptions)
{
  std::vector<PieceMetadata> distinct;
  for (PieceMetadata& metadata : descriptions)
    if (std::ranges::none_of(distinct,
                             [&](const PieceMetadata& known) {
                               return known.ownCells == metadata.ownCells &&
                                      known.firstPoint == metadata.firstPoint;
                             }))
      distinct.push_back(std::move(metadata));
  descriptions = std::move(distinct);
}

void placeInWhole(std::vector<PieceMetadata>& descriptions, DistributedPart& part)
{
  dropCopies(descriptions);
  if (descriptions.size() == 1)
    descriptions.front().ownAll();
  Box all = descriptions.front().ownSamples();
  for (const PieceMetadata& metadata : descriptions)
    all = all.joined(metadata.ownSamples());
  GridShape& whole = part.whole;
  whole.image.first = all.begin;
  whole.image.dimensions = all.size();
  std::int64_t held = 0;
  for (const PieceMetadata& metadata : descriptions)
  {
    ImageGeometry image = metadata.shape.image;
    std::tie(image.first, image.dimensions) = std::tie(whole.image.first, whole.image.dimensions);
    if (image != whole.image)
      part.conflict = "its pieces are not those of one image";
    const Box cells = metadata.ownCells.from(all.begin);
    for (const DistributedPart::RankExtent& other : part.rankExtents)
      part.overlaps |= !cells.grown(0, 0, other.cells).isEmpty();
    part.rankExtents.push_back({metadata.rank, cells, metadata.ownSamples().from(all.begin)});
    part.hasGhostFlags |= metadata.flagsOwnCells;
    held += cells.count();
    for (int axis = 0; whole.kind == GridKind::Rectilinear && axis < 3; ++axis)
    {
      const Box own = metadata.ownSamples();
      whole.axes[axis].resize(all.size()[axis]);
      std::copy_n(metadata.shape.axes[axis].begin() +
                      (own.begin[axis] - metadata.shape.image.first[axis]),
                  own.size()[axis], whole.axes[axis].begin() + (own.begin[axis] - all.begin[axis]));
    }
  }
  part.hasGhostFlags |= part.overlaps || held != all.cells().count();
  if (part.overlaps && whole.kind != GridKind::Image)
    part.conflict = "the extents of its pieces overlap";
  part.mergingHelps = !part.conflict.empty();
}

DistributedPart partOf(std::vector<PieceMetadata> descriptions)
{
  const PieceMetadata first = descriptions.front();
  DistributedPart part{first.emptyPiece(), false, {}, first.shape};
  for (const PieceMetadata& metadata : descriptions)
  {
    if (metadata.shape.kind != first.shape.kind || metadata.coordinateType != first.coordinateType)
      part.conflict = "its pieces differ in their kind of grid or in the type of their points";
    if (!std::ranges::is_permutation(metadata.fields, first.fields))
    {
      part.conflict = "its pieces differ in their fields";
      part.firstFieldDiffers |=
          metadata.fields.empty() || first.fields.empty() || metadata.fields[0] != first.fields[0];
    }
  }
  if (!first.shape.isMesh() && part.conflict.empty())
    placeInWhole(descriptions, part);
  else
    for (const PieceMetadata& metadata : descriptions)
      part.rankExtents.push_back({metadata.rank, {}});
  return part;
}

class Merger
{
public:
  Merger(int rank, std::vector<PartInput> own) : rank_(rank), own_(std::move(own)) {}

  /// Merges the next node of each tree, with its subtree.
  void merge(std::vector<RankTree*> trees, std::optional<std::size_t> pieceOf)
  {
    const std::size_t number = step.layout.nodes.size();
    LayoutNode merged{Kind::Empty};
    std::vector<std::size_t> children;
    for (RankTree* tree : trees)
    {
      const LayoutNode& node = tree->layout.nodes[tree->node++];
      if (node.kind != Kind::Empty && merged.kind != Kind::Empty && node.kind != merged.kind)
        throw BadMesh("the ranks have different trees of blocks");
      merged = {node.kind != Kind::Empty ? node.kind : merged.kind,
                merged.name ? merged.name : node.name, std::max(merged.children, node.children)};
      children.push_back(node.children);
    }
    step.layout.nodes.push_back(merged);
    if (merged.kind == Kind::Part)
      addPart(trees, pieceOf);
    if (merged.holdsPieces())
      return addPieces(trees, children, number);
    for (std::size_t child = 0; child < merged.children; ++child)
    {
      std::vector<RankTree*> having;
      for (std::size_t tree = 0; tree < trees.size(); ++tree)
        if (child < children[tree])
          having.push_back(trees[tree]);
      merge(having, std::nullopt);
    }
  }

  DistributedStep step{{{}, {}}, {}};

private:
  void addPieces(std::span<RankTree* const> trees, std::span<const std::size_t> children,
                 std::size_t parent)
  {
    for (std::size_t tree = 0; tree < trees.size(); ++tree)
      for (std::size_t child = 0; child < children[tree]; ++child)
        if (trees[tree]->next().kind == Kind::Part)
          merge({trees[tree]}, parent);
        else
          ++trees[tree]->node;
    step.layout.nodes[parent].children = step.layout.nodes.size() - parent - 1;
  }

  void addPart(std::span<RankTree* const> trees, std::optional<std::size_t> pieceOf)
  {
    std::vector<PieceMetadata> descriptions;
    PartInput* own = nullptr;
    for (RankTree* tree : trees)
    {
      if (tree->layout.nodes[tree->node - 1].kind != Kind::Part)
        continue;
      own = tree->rank == rank_ ? &own_[tree->part] : own;
      descriptions.push_back(std::move(tree->descriptions[tree->part++]));
    }
    DistributedPart& part = step.parts.emplace_back(partOf(std::move(descriptions)));
    part.isHere = own != nullptr;
    if (part.isHere)
    {
      // Some filters leave the fields in another order on each rank.
      std::vector<std::size_t> order;
      for (const FieldInput& input : part.input.fields)
        order.push_back(std::ranges::find(own->fields, input) - own->fields.begin());
      if (std::ranges::is_permutation(own->fields, part.input.fields))
        own->selectFields(order);
      part.input = std::move(*own);
    }
    part.input.pieceOf = pieceOf;
  }

  int rank_;
  std::vector<PartInput> own_;
};

} // namespace

DistributedStep mergeHierarchies(Ranks& ranks, const Layout& layout, std::vector<PartInput> parts)
{
  if (ranks.isAlone())
  {
    DistributedStep step{layout, {}};
    for (PartInput& part : parts)
      step.parts.push_back({std::move(part), true, {{}}});
    return step;
  }
  Message own;
  putLayout(layout, own);
  for (const PartInput& part : parts)
    PieceMetadata::of(part).put(own);
  std::vector<RankTree> trees;
  for (Message& message : ranks.allGather(std::move(own)))
  {
    RankTree& tree =
        trees.emplace_back(RankTree{static_cast<int>(trees.size()), takeLayout(message), {}});
    while (message.hasMore())
      tree.descriptions.push_back(PieceMetadata::take(message, tree.rank));
  }
  Merger merger(ranks.rank(), std::move(parts));
  std::vector<RankTree*> all;
  for (RankTree& tree : trees)
  {
    all.push_back(&tree);
    if (merger.step.layout.assembly.empty())
      merger.step.layout.assembly = tree.layout.assembly;
  }
  merger.merge(all, std::nullopt);
  return std::move(merger.step);
}

StepInput distributedInput(Ranks& ranks, StepInput own)
{
  if (ranks.isAlone())
    return own;
  DistributedStep distributed = mergeHierarchies(ranks, own.layout, std::move(own.parts));
  StepInput step{own.time, distributed.layout, {}, std::move(own.fieldData)};
  for (DistributedPart& part : distributed.parts)
  {
    if (!part.conflict.empty())
      throw BadMesh(part.conflict + (part.mergingHelps ? ". Apply Merge Blocks first" : ""));
    // The averages where partitions meet can be computed only by the ranks that hold them.
    const bool staysWhereItIs =
        part.input.pieceOf && std::ranges::any_of(part.input.fields, [](const FieldInput& input)
                                                  { return input.field.atCells(); });
    if (staysWhereItIs)
      part.input.holder = part.rankExtents.front().rank;
    step.parts.push_back(staysWhereItIs || part.whole.isMesh() ? std::move(part.input)
                                                               : gatheredGrid(ranks, part));
  }
  return step;
}

} // namespace isoindex
