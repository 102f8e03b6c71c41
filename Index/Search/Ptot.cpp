#include "Index/Search/Ptot.h"

namespace isoindex
{

PtotVersion::PtotVersion(PageCache& cache, const DataFile& file, const PageRegion& tree,
                         double isovalue)
    : records_(cache, file, tree), isovalue_(isovalue)
{
  const PtotTrailer trailer = Records<PtotTrailer>(cache, file, tree.after(tree.count - 1))[0];
  const std::uint64_t first = trailer.firstEntryPoint;
  const std::uint64_t end =
      records_.partitionPoint(first, first + trailer.entryPoints,
                              [&](const PtotField& entry) { return entry.stamp < isovalue; });
  if (end > first)
    root_ = records_[end - 1].pointer();
}

PtotVersion::Node PtotVersion::read(PtotPointer pointer)
{
  Node node{std::bit_cast<Octant>(records_[pointer.record()]), {}};
  for (std::uint64_t number = 1; number <= pointer.fields(); ++number)
    if (const PtotField field = records_[pointer.record() + number]; field.stamp < isovalue_)
      node.pointers[field.place()] = field.pointer();
  return node;
}

std::optional<PtotVersion::Node> PtotVersion::firstStepFrom(std::uint64_t slot, PtotPointer pointer,
                                                            int depth)
{
  constexpr int deepest = 17;
  if (!pointer)
    return std::nullopt;
  if (depth > deepest)
    throw CorruptData("its tree has a loop");
  const Node node = read(pointer);
  const auto [first, slots] = node.octant;
  if (first + slots <= slot)
    return std::nullopt;
  if (slots == 1)
    return node;
  const std::optional<Node> left = firstStepFrom(slot, node.pointers[0], depth + 1);
  return left ? left : firstStepFrom(slot, node.pointers[1], depth + 1);
}

PtotPointer PtotVersion::octreeOf(std::uint64_t slot)
{
  if (!lastSlot_ || slot - *lastSlot_ > 1)
  {
    step_ = firstStepFrom(slot, root_, 0);
    ++searches_;
  }
  else if (step_ && step_->octant.key < slot)
  {
    const PtotPointer next = step_->pointers[PtotField::nextStep];
    step_ = next ? std::optional(read(next)) : std::nullopt;
  }
  lastSlot_ = slot;
  return step_ && step_->octant.key == slot ? step_->pointers[PtotField::octree] : PtotPointer();
}

/// Breadth first, so that many pages can be requested from the disk at once.
ActiveOctree PtotVersion::activeOctree(std::uint64_t slot)
{
  ActiveOctree active;
  std::vector<PtotPointer> found;
  if (const PtotPointer root = octreeOf(slot))
    found.push_back(root);
  for (std::size_t place = 0; place < found.size(); ++place)
  {
    ActiveOctree::Node& out = active.nodes.emplace_back();
    if (found[place].isMetaCell())
    {
      out.metaCell = found[place].metaCell();
      continue;
    }
    if (found.size() > records_.capacity())
      throw CorruptData("its tree has a loop");
    const Node node = read(found[place]);
    out = {node.octant, found.size()};
    for (const PtotPointer child : node.pointers)
    {
      if (child)
        found.push_back(child);
      if (child && !child.isMetaCell())
        records_.expect(child.record(), 1 + child.fields());
    }
    out.children = found.size() - out.firstChild;
  }
  return active;
}

} // namespace isoindex
