#include "Index/Input/DistributedStep.h"

#include "Index/Input/GatherGrid.h"
#include "Index/Input/PieceMetadata.h"

namespace isoindex
{
namespace
{

using Kind = LayoutNode::Kind;

/// One rank's tree, which is taken from its start.
struct RankTree
{
  int rank = 0;
  Layout layout;
  std::vector<PieceNote> notes;
  std::size_t node = 0;
  std::size_t part = 0;

  const LayoutNode& next() const { return layout.nodes[node]; }
};

/// The same cells with the same first point are a copy, as from a source that ignores the ranks.
void dropCopies(std::vector<PieceNote>& notes)
{
  std::vector<PieceNote> distinct;
  for (PieceNote& note : notes)
    if (std::ranges::none_of(
            distinct, [&](const PieceNote& known)
            { return known.ownCells == note.ownCells && known.firstPoint == note.firstPoint; }))
      distinct.push_back(std::move(note));
  notes = std::move(distinct);
}

void placeInWhole(std::vector<PieceNote>& notes, SpreadPart& part)
{
  dropCopies(notes);
  if (notes.size() == 1)
    notes.front().ownAll();
  Box all = notes.front().ownSamples();
  for (const PieceNote& note : notes)
    all = all.joined(note.ownSamples());
  GridShape& whole = part.whole;
  whole.image.first = all.begin;
  whole.image.dimensions = all.size();
  std::int64_t held = 0;
  for (const PieceNote& note : notes)
  {
    ImageGeometry image = note.shape.image;
    std::tie(image.first, image.dimensions) = std::tie(whole.image.first, whole.image.dimensions);
    if (image != whole.image)
      part.conflict = "its pieces are not those of one image. Apply Merge Blocks first";
    const Box cells = note.ownCells.from(all.begin);
    for (const SpreadPart::Holding& other : part.holdings)
      part.overlaps |= !cells.grown(0, 0, other.cells).isEmpty();
    part.holdings.push_back({note.rank, cells});
    part.hasMarks |= note.marksOwnCells;
    held += cells.count();
    for (int axis = 0; whole.kind == GridKind::Rectilinear && axis < 3; ++axis)
    {
      const Box own = note.ownSamples();
      whole.axes[axis].resize(all.size()[axis]);
      std::copy_n(note.shape.axes[axis].begin() + (own.begin[axis] - note.shape.image.first[axis]),
                  own.size()[axis], whole.axes[axis].begin() + (own.begin[axis] - all.begin[axis]));
    }
  }
  part.hasMarks |= part.overlaps || held != all.cells().count();
  if (part.overlaps && whole.kind != GridKind::Image)
    part.conflict = "the extents of its pieces overlap. Apply Merge Blocks first";
}

SpreadPart partOf(std::vector<PieceNote> notes)
{
  const PieceNote first = notes.front();
  SpreadPart part{first.emptyPiece(), false, {}, first.shape};
  for (const PieceNote& note : notes)
  {
    if (note.shape.kind != first.shape.kind || note.coordinateType != first.coordinateType)
      part.conflict = "its pieces differ in their kind of grid or in the type of their points";
    if (note.fields != first.fields)
    {
      part.conflict = "its pieces differ in their fields";
      part.firstFieldDiffers |=
          note.fields.empty() || first.fields.empty() || note.fields[0] != first.fields[0];
    }
  }
  if (!first.shape.isMesh() && part.conflict.empty())
    placeInWhole(notes, part);
  else
    for (const PieceNote& note : notes)
      part.holdings.push_back({note.rank, {}});
  return part;
}

class Merger
{
public:
  Merger(int rank, std::vector<PartInput> own) : rank_(rank), own_(std::move(own)) {}

  /// Takes the next node of each of the trees.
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

  SpreadStep step{{{}, {}}, {}};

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
    std::vector<PieceNote> notes;
    PartInput* own = nullptr;
    for (RankTree* tree : trees)
    {
      if (tree->layout.nodes[tree->node - 1].kind != Kind::Part)
        continue;
      own = tree->rank == rank_ ? &own_[tree->part] : own;
      notes.push_back(std::move(tree->notes[tree->part++]));
    }
    SpreadPart& part = step.parts.emplace_back(partOf(std::move(notes)));
    part.isHere = own != nullptr;
    if (part.isHere)
      part.input = std::move(*own);
    part.input.pieceOf = pieceOf;
  }

  int rank_;
  std::vector<PartInput> own_;
};

} // namespace

SpreadStep spreadOver(Ranks& ranks, const Layout& layout, std::vector<PartInput> parts)
{
  if (ranks.isAlone())
  {
    SpreadStep step{layout, {}};
    for (PartInput& part : parts)
      step.parts.push_back({std::move(part), true, {{}}});
    return step;
  }
  Message own;
  putLayout(layout, own);
  for (const PartInput& part : parts)
    PieceNote::of(part).put(own);
  std::vector<RankTree> trees;
  for (Message& message : ranks.allGather(std::move(own)))
  {
    RankTree& tree =
        trees.emplace_back(RankTree{static_cast<int>(trees.size()), takeLayout(message), {}});
    while (message.hasMore())
      tree.notes.push_back(PieceNote::take(message, tree.rank));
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

StepInput sharedStep(Ranks& ranks, StepInput own)
{
  if (ranks.isAlone())
    return own;
  SpreadStep spread = spreadOver(ranks, own.layout, std::move(own.parts));
  StepInput step{own.time, spread.layout, {}, std::move(own.fieldData)};
  for (SpreadPart& part : spread.parts)
  {
    if (!part.conflict.empty())
      throw BadMesh(part.conflict);
    // The averages where partitions meet are known only to those that hold them.
    const bool staysWhereItIs =
        part.input.pieceOf && std::ranges::any_of(part.input.fields, [](const FieldInput& input)
                                                  { return input.field.atCells(); });
    if (staysWhereItIs)
      part.input.holder = part.holdings.front().rank;
    step.parts.push_back(staysWhereItIs || part.whole.isMesh() ? std::move(part.input)
                                                               : gatheredGrid(ranks, part));
  }
  return step;
}

} // namespace isoindex
