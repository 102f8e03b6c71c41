#include "Index/Input/AmrInput.h"

#include "Index/Input/PieceMetadata.h"

#include <map>

namespace isoindex
{

namespace
{

Box extentOfField(const PartInput& part, const FieldInput& input, const Box& cells)
{
  return input.source.atCells() ? cells : part.hierarchy->levels().nodesOf(cells);
}

/// Arrays are padded to whole words, so that views of the message are aligned.
std::size_t paddedBytes(const Box& box, ScalarType type)
{
  return (box.count() * byteSize(type) + 7) / 8 * 8;
}

} // namespace

std::optional<PartInput> amrInput(Ranks& ranks, OwnBoxes own)
{
  Message described;
  described.put(own.boxes);
  putFields(own.fields, described);

  PartInput part;
  std::vector<GivenBox> all;
  std::vector<std::size_t> ownNumbers;
  std::map<std::tuple<int, Point, Index3>, int> holderOf;
  bool areEverywhere = true;
  for (int rank = 0; Message & message : ranks.allGather(std::move(described)))
  {
    const auto boxes = message.take<std::vector<GivenBox>>();
    areEverywhere = areEverywhere && boxes == own.boxes;
    if (std::vector<FieldInput> fields = takeFields(message); all.empty())
      part.fields = std::move(fields);
    else if (!boxes.empty() && fields != part.fields)
      throw BadMesh("its AMR boxes differ in their fields");
    for (std::size_t number = 0; number < boxes.size(); ++number)
      if (const auto& [level, image] = boxes[number];
          holderOf.try_emplace({level, image.positionOf({}), image.dimensions}, rank)
              .first->second == rank)
      {
        all.push_back(boxes[number]);
        ownNumbers.push_back(number);
        part.boxHolders.push_back(rank);
      }
    ++rank;
  }
  if (all.empty())
    return std::nullopt;
  if (areEverywhere)
    part.boxHolders.clear();

  part.shape.kind = GridKind::Amr;
  part.coordinateType = ScalarType::Float32;
  part.hasGhostFlags = ranks.any(own.hasHiddenCells);
  part.hierarchy = std::make_shared<AmrHierarchy>(fitHierarchy(all, own.isOverlapping));
  // A float would not tell the cells of a deep hierarchy apart.
  const Bounds bounds = part.hierarchy->bounds();
  const AmrLevels& levels = part.hierarchy->levels();
  for (int axis = 0; axis < 3; ++axis)
    if (axis != levels.flatAxis && std::max(-bounds.axes[axis].low, bounds.axes[axis].high) >
                                       0x1p14 * levels.spacingOf(levels.finest())[axis])
      part.coordinateType = ScalarType::Float64;

  part.pullBox =
      [hierarchy = part.hierarchy, ownNumbers, pull = std::move(own.pull)](std::size_t box)
  {
    const Index3 origin = Box{hierarchy->boxes()[box].cells.begin, {}}.size();
    Slab slab = pull(ownNumbers[box]);
    slab.forEachView([&](GridView& view) { view.box = view.box.from(origin); });
    return slab;
  };
  return part;
}

void putAmrValues(const PartInput& part, const Slab& slab, const Box& cells, Message& message)
{
  std::vector<std::byte> bytes;
  const auto put = [&](const GridView& view, const Box& box)
  {
    bytes.assign(paddedBytes(box, view.type), {});
    packBox(view, box, bytes.data());
    message.putBytes(bytes.data(), bytes.size());
  };
  for (std::size_t field = 0; field < part.fields.size(); ++field)
    for (const GridView& view : slab.fields[field])
      put(view, extentOfField(part, part.fields[field], cells));
  message.put(std::uint64_t{slab.ghostFlags.has_value()});
  if (slab.ghostFlags)
    put(*slab.ghostFlags, cells);
}

Slab takeAmrValues(const PartInput& part, const Box& cells, Message& message)
{
  const auto take = [&](ScalarType type, const Box& box)
  { return GridView::packed(type, message.takeBytes(paddedBytes(box, type)), box); };
  Slab slab;
  for (const FieldInput& input : part.fields)
    std::generate_n(std::back_inserter(slab.fields.emplace_back()), input.source.components,
                    [&] { return take(input.source.type, extentOfField(part, input, cells)); });
  if (message.take<std::uint64_t>() != 0)
    slab.ghostFlags = take(ScalarType::UInt8, cells);
  return slab;
}

void sendBoxesToFirst(Ranks& ranks, PartInput& part)
{
  if (part.boxHolders.empty())
    return;
  part.pullBox = [&ranks, spread = part](std::size_t box)
  {
    const int holder = spread.boxHolders[box];
    if (holder == 0)
      return ranks.isFirst() ? spread.pullBox(box) : Slab();
    const Box& cells = spread.hierarchy->boxes()[box].cells;
    Message own;
    if (holder == ranks.rank())
      putAmrValues(spread, spread.pullBox(box), cells, own);
    std::vector<Message> all = ranks.gather(std::move(own));
    if (!ranks.isFirst())
      return Slab();
    const auto message = std::make_shared<Message>(std::move(all[holder]));
    Slab slab = takeAmrValues(spread, cells, *message);
    slab.storage.push_back(message);
    return slab;
  };
  part.boxHolders.clear();
}

} // namespace isoindex
