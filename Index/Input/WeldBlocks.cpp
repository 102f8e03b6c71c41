#include "Index/Input/WeldBlocks.h"

#include "Index/Input/DistributedStep.h"
#include "Index/Input/WeldImages.h"
#include "Index/Input/WeldMeshes.h"
#include "Index/Store/GridBounds.h"

namespace isoindex
{

namespace
{

std::vector<PieceMetadata> describeAll(Ranks& ranks, std::span<const PartInput> own)
{
  Message described;
  for (const PartInput& part : own)
    PieceMetadata::of(part).put(described);
  std::vector<PieceMetadata> all;
  for (int rank = 0; Message & message : ranks.allGather(std::move(described)))
  {
    while (message.hasMore())
      all.push_back(PieceMetadata::take(message, rank));
    ++rank;
  }
  return all;
}

/// Each field of any block, in a type that holds its values from all, and NaN if it must.
std::vector<FieldInput> commonFields(std::span<const PieceMetadata> blocks)
{
  std::vector<FieldInput> all;
  std::vector<std::size_t> counts;
  for (const PieceMetadata& block : blocks)
    for (const FieldInput& own : block.fields)
    {
      const std::size_t number = placeOfField(all, own).value_or(all.size());
      if (number == all.size())
        all.push_back(own);
      counts.resize(all.size());
      ++counts[number];
      Field& known = all[number].source;
      if (known.components != own.source.components || known.isText != own.source.isText)
        throw BadMesh("the field \"" + own.source.name +
                      "\" differs in kind between the blocks, which therefore cannot be welded");
      if (known.type != own.source.type)
        known.type = std::max(interpolatedType(known.type), interpolatedType(own.source.type));
    }
  for (std::size_t number = 0; number < all.size(); ++number)
  {
    FieldInput& input = all[number];
    if (counts[number] < blocks.size() && !input.source.isLabel())
      input.source.type = interpolatedType(input.source.type);
    input.field.type = input.source.typeOf(input.pick.value_or(0), false);
    input.hasAverages = false;
  }
  return all;
}

/// A whole image whose `pull` is collective, or this rank's piece of a mesh.
std::optional<PartInput> weld(Ranks& ranks, std::vector<PartInput> own)
{
  const std::vector<PieceMetadata> all = describeAll(ranks, own);
  if (all.empty())
    return std::nullopt;
  std::vector<FieldInput> fields = commonFields(all);
  std::optional<PartInput> welded = weldImages(ranks, all, own, fields);
  if (!welded && !own.empty())
  {
    const ScalarType type =
        std::ranges::max(all, {}, &PieceMetadata::coordinateType).coordinateType;
    const bool areComputed = std::ranges::any_of(
        all, [](const PieceMetadata& block) { return block.shape.kind < GridKind::Curvilinear; });
    welded =
        weldMeshes(std::move(own), std::move(fields), areComputed ? ScalarType::Float64 : type);
  }
  if (welded)
    welded->fieldData = all.front().fieldData;
  return welded;
}

/// One structured grid has nothing to be welded to, although ranks may each have a piece of it.
bool isOneGrid(Ranks& ranks, std::span<const PartInput> own)
{
  return ranks.number(std::ssize(own)).total == 1 &&
         !ranks.any(!own.empty() && own.front().shape.isMesh());
}

} // namespace

StepInput weldedStep(Ranks& ranks, StepInput own)
{
  const bool staysAsItIs = isOneGrid(ranks, own.parts);
  if (!staysAsItIs)
    if (std::optional<PartInput> welded = weld(ranks, std::exchange(own.parts, {})))
      own.parts.push_back(std::move(*welded));

  own.layout = {{{own.parts.empty() ? LayoutNode::Kind::Empty : LayoutNode::Kind::Part}}, {}};
  FieldData ofRoot = std::exchange(own.fieldData, {});
  for (PartInput& part : own.parts)
  {
    part.pieceOf.reset();
    for (DataArray& array : ofRoot)
      if (std::ranges::count(part.fieldData, array.field.name,
                             [](const DataArray& known) { return known.field.name; }) == 0)
        part.fieldData.push_back(std::move(array));
  }
  if (!staysAsItIs && !own.parts.empty() && !own.parts.front().shape.isMesh())
    return own;
  StepInput step = distributedInput(ranks, own);
  step.texts = std::move(own.texts);
  return step;
}

std::optional<PartInput> weldedPiece(Ranks& ranks, std::vector<PartInput> own)
{
  if (isOneGrid(ranks, own))
  {
    for (PartInput& part : own)
      part.pieceOf.reset();
    return own.empty() ? std::nullopt : std::optional(std::move(own.front()));
  }
  std::optional<PartInput> welded = weld(ranks, std::move(own));
  if (!welded || welded->shape.isMesh())
    return welded;

  // Each rank takes a slab across the longest side.
  const Index3& size = welded->shape.image.dimensions;
  const auto axis = std::ranges::max_element(size.rbegin(), size.rend()).base() - 1 - size.begin();
  Box samples{{}, size};
  samples.begin[axis] = (size[axis] - 1) * ranks.rank() / ranks.count();
  samples.end[axis] = (size[axis] - 1) * (ranks.rank() + 1) / ranks.count() + 1;
  if (samples.size()[axis] < 2)
    samples = {};
  Slab slab = welded->pull(samples);
  if (samples.isEmpty())
    return std::nullopt;
  slab.forEachView([&](GridView& view) { view.box = view.box.from(samples.begin); });
  welded->shape = croppedShape(welded->shape, samples);
  welded->bytesPerSample = 0;
  welded->hold(std::move(slab));
  return welded;
}

} // namespace isoindex
