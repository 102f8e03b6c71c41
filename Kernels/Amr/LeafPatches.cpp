#include "Kernels/Amr/LeafPatches.h"

namespace isoindex
{

namespace
{

template <typename T>
std::vector<T>& newList(PatchBatch& batch, std::size_t count = 0)
{
  const auto list = std::make_shared<std::vector<T>>(count);
  batch.storage.push_back(list);
  return *list;
}

ArrayView valuesAt(const GridView& view, std::span<const Index3> places, PatchBatch& batch)
{
  std::vector<std::byte>& bytes = newList<std::byte>(batch, places.size() * byteSize(view.type));
  withScalarType(view.type,
                 [&]<typename T>(T)
                 {
                   std::ranges::transform(places, reinterpret_cast<T*>(bytes.data()),
                                          [&](const Index3& at) { return *view.at<T>(at); });
                 });
  return {view.type, bytes.data()};
}

/// As in `MeshPatch::sharedIds`.
std::uint64_t sharedIdOfNode(const AmrHierarchy& hierarchy, std::uint32_t brick, const Index3& node)
{
  const Box& cells = hierarchy.bricks()[brick].cells;
  const Box all = hierarchy.levels().nodesOf(hierarchy.tree().bounds());
  const Index3& scale = hierarchy.scaleOf(hierarchy.levelOf(brick));
  std::uint64_t id = 0;
  double count = 1;
  bool isOnFace = false;
  for (int axis = 2; axis >= 0; --axis)
  {
    id = id * all.size()[axis] + (node[axis] * scale[axis] - all.begin[axis]);
    count *= static_cast<double>(all.size()[axis]);
    isOnFace |= node[axis] == cells.begin[axis] || node[axis] == cells.end[axis];
  }
  return isOnFace && count < 0x1p46 ? id + 1 : 0;
}

/// Halves the box until it is one cell, and skips the halves that miss the planes.
void addSlicedCells(const AmrHierarchy& hierarchy, int level, const SlicePlanes& slices,
                    const Box& box, std::vector<Index3>& cells)
{
  const ValueRange distances = slices.plane.distancesIn(hierarchy.boundsOf(level, box));
  if (std::ranges::none_of(slices.offsets,
                           [&](double offset) {
                             return distances.meets({offset, offset});
                           }))
    return;
  if (box.count() == 1)
    return cells.push_back(box.begin);
  const Index3 size = box.size();
  const auto axis = std::ranges::max_element(size) - size.begin();
  std::array halves{box, box};
  halves[0].end[axis] = halves[1].begin[axis] = box.begin[axis] + size[axis] / 2;
  for (const Box& half : halves)
    addSlicedCells(hierarchy, level, slices, half, cells);
}

} // namespace

std::vector<Index3> LeafPatches::chooseCells(const AmrBlocks& blocks) const
{
  const AmrHierarchy& hierarchy = source_->hierarchy();
  std::vector<Index3> cells;
  for (const Box& box : source_->around(blocks.brick, false).leaves())
    if (slices_)
      addSlicedCells(hierarchy, hierarchy.levelOf(blocks.brick), *slices_, box, cells);
    else
      forEachIndex(box, [&](const Index3& cell) { cells.push_back(cell); });
  if (const std::optional<GridView>& hidden = blocks.fields.hidden;
      hidden && source_->finestLevel() == hierarchy.levels().finest())
    std::erase_if(cells, [flags = *hidden](const Index3& cell)
                  { return *flags.at<std::uint8_t>(cell) != 0; });
  return cells;
}

void LeafPatches::addPatch(const AmrBlocks& blocks, PatchBatch& result) const
{
  const std::vector<Index3> cells = chooseCells(blocks);
  if (cells.empty())
    return;
  const AmrHierarchy& hierarchy = source_->hierarchy();
  const AmrLevels& levels = hierarchy.levels();
  const Box& own = hierarchy.bricks()[blocks.brick].cells;
  const Box nodeBox = levels.nodesOf(own);

  std::vector<Index3> nodes;
  std::vector<std::int32_t> numbers(nodeBox.count(), -1);
  const GridView numberOfNode = GridView::packed(ScalarType::Int32, numbers.data(), nodeBox);
  std::vector<std::int32_t>& ids = newList<std::int32_t>(result);
  for (const auto& [x, y, z] : cells)
    forEachIndex(levels.nodesOf({{x, y, z}, {x + 1, y + 1, z + 1}}),
                 [&](const Index3& node)
                 {
                   std::int32_t& number = numbers[numberOfNode.offsetOf(node)];
                   if (number < 0)
                   {
                     number = static_cast<std::int32_t>(nodes.size());
                     nodes.push_back(node);
                   }
                   ids.push_back(number);
                 });

  MeshPatch patch;
  patch.pointCount = std::ssize(nodes);
  patch.cells.idType = ScalarType::Int32;
  patch.cells.runs = {
      {levels.flatAxis < 0 ? CellShape{cellType::voxel, 8} : CellShape{cellType::pixel, 4},
       std::ssize(cells), ids.data()}};
  for (int axis = 0; axis < 3; ++axis)
  {
    std::vector<double>& coordinates = newList<double>(result);
    for (const Index3& node : nodes)
      coordinates.push_back(hierarchy.coordinate(hierarchy.levelOf(blocks.brick), axis,
                                                 static_cast<double>(node[axis])));
    patch.coordinates[axis] = {ScalarType::Float64, coordinates.data()};
  }
  std::vector<std::uint64_t>& sharedIds = newList<std::uint64_t>(result);
  for (const Index3& node : nodes)
    sharedIds.push_back(sharedIdOfNode(hierarchy, blocks.brick, node));
  patch.sharedIds = sharedIds.data();

  const auto atCells = [&](const GridView& block) { return valuesAt(block, cells, result); };
  const auto atNodes = [&](const GridView& block)
  {
    std::vector<std::byte> bytes(nodeBox.count() * byteSize(block.type));
    const GridView all = GridView::packed(block.type, bytes.data(), nodeBox);
    copyNodes(levels, own, block, all);
    return valuesAt(all, nodes, result);
  };
  static constexpr float zero = 0;
  const GridFields& fields = blocks.fields;
  patch.values = slices_          ? ArrayView{ScalarType::Float32, &zero, 0}
                 : valuesAtCells_ ? atCells(fields.values)
                                  : atNodes(fields.values);
  std::ranges::transform(fields.carried, std::back_inserter(patch.pointFields), atNodes);
  std::ranges::transform(fields.cellFields, std::back_inserter(patch.cellFields), atCells);
  result.patches.push_back(std::move(patch));
}

PatchBatch LeafPatches::load(std::size_t batch)
{
  PatchBatch result;
  for (const AmrBatch loaded = source_->load(batch); const AmrBlocks& blocks : loaded.bricks)
    addPatch(blocks, result);
  return result;
}

} // namespace isoindex
