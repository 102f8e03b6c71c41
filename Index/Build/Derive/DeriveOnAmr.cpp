#include "Index/Build/Derive/DeriveOnAmr.h"

#include "Index/Build/Amr/BrickStore.h"
#include "Kernels/Amr/LeafMap.h"

#include <tbb/parallel_for.h>

namespace isoindex
{

namespace
{

/// The gradient of the velocity in one brick.
class BrickGradient
{
public:
  BrickGradient(const AmrHierarchy& hierarchy, std::uint32_t brick, bool atPoints,
                BrickStore& store)
      : cells_(hierarchy.bricks()[brick].cells)
  {
    const Neighbourhood around(hierarchy, brick, hierarchy.levels().finest(), atPoints);
    maps_[0].assign(around);
    maps_[1].assign({hierarchy, brick, around.level, atPoints});
    std::vector<std::byte> gathered;
    for (std::size_t axis = 0; axis < 3; ++axis)
    {
      const GridView block = around.gather(store.valuesOf(axis), gathered);
      blocks_[axis].resize(around.halo.count() * byteSize(block.type));
      packBox(block, around.halo, blocks_[axis].data());
      components_.emplace_back(GridView::packed(block.type, blocks_[axis].data(), around.halo));
    }
  }

  /// Only leaves count. Where they do not suffice, as under finer cells, the cells of this level
  /// do. A node on a face towards another level takes the gradient of the node before it.
  VectorGradient at(Index3 index) const
  {
    for (int attempt = 0; attempt < 2; ++attempt)
    {
      for (const LeafMap& map : maps_)
      {
        const std::uint32_t sample = map.sampleAt(Box{map.halo().begin, index}.size());
        if (const std::optional u = map.gradientAt(sample, components_[0]))
          return {*u, map.gradientAt(sample, components_[1]).value_or(Point()),
                  map.gradientAt(sample, components_[2]).value_or(Point())};
      }
      for (int axis = 0; axis < 3; ++axis)
        index[axis] = std::min(index[axis], cells_.end[axis] - 1);
    }
    return {Point{NAN, NAN, NAN}, Point{NAN, NAN, NAN}, Point{NAN, NAN, NAN}};
  }

private:
  Box cells_;
  std::array<LeafMap, 2> maps_;
  std::array<std::vector<std::byte>, 3> blocks_;
  std::vector<BlockSamples> components_;
};

struct AmrDerivation
{
  void append(std::size_t box, Slab& slab) const
  {
    const Box extent = extentOf(hierarchy->boxes()[box].cells);
    const std::size_t first = slab.fields.size();
    for (const Derived derived : fields)
    {
      std::vector<GridView>& views = slab.fields.emplace_back();
      for (int component = 0; component < componentsOf(derived); ++component)
      {
        const auto values = std::make_shared<Column::Buffer>(extent.count() * byteSize(type));
        views.push_back(GridView::packed(type, values->data(), extent));
        slab.storage.push_back(values);
      }
    }
    for (const std::uint32_t brick : bricksByBox[box])
    {
      const BrickGradient gradient(*hierarchy, brick, atPoints, *store);
      const Box own = extentOf(hierarchy->bricks()[brick].cells);
      tbb::parallel_for(
          own.begin[2], own.end[2],
          [&](std::int64_t z)
          {
            forEachIndex({{own.begin[0], own.begin[1], z}, {own.end[0], own.end[1], z + 1}},
                         [&](const Index3& at)
                         { write(gradient.at(at), at, std::span(slab.fields).subspan(first)); });
          });
    }
  }

  void write(const VectorGradient& gradient, const Index3& at,
             std::span<const std::vector<GridView>> outputs) const
  {
    for (std::size_t field = 0; field < fields.size(); ++field)
    {
      const Point values = valueOf(fields[field], gradient);
      for (std::size_t component = 0; const GridView& view : outputs[field])
        if (type == ScalarType::Float32)
          *const_cast<float*>(view.at<float>(at)) = static_cast<float>(values[component++]);
        else
          *const_cast<double*>(view.at<double>(at)) = values[component++];
    }
  }

  Box extentOf(const Box& cells) const
  {
    return atPoints ? hierarchy->levels().nodesOf(cells) : cells;
  }

  std::shared_ptr<const AmrHierarchy> hierarchy;
  std::vector<std::vector<std::uint32_t>> bricksByBox;
  std::shared_ptr<BrickStore> store;
  std::vector<Derived> fields;
  ScalarType type;
  bool atPoints;
};

} // namespace

void deriveOnAmr(PartInput& part, const Velocity& velocity, const std::vector<Derived>& fields,
                 ScalarType type, BuildContext& context)
{
  const AmrDerivation derivation{
      part.hierarchy,
      part.hierarchy->bricksByBox(),
      std::make_shared<BrickStore>(*part.hierarchy, context.scratchFile(), context.budget.tree),
      fields,
      type,
      !part.fields[velocity[0].field].field.atCells()};
  const bool isWriter = context.ranks.isFirst();
  for (std::size_t box = 0; box < part.hierarchy->boxes().size(); ++box)
  {
    const Slab slab = part.pullBox(box);
    for (std::size_t axis = 0; axis < 3 && isWriter; ++axis)
      derivation.store->add(axis, derivation.atPoints, box,
                            slab.fields[velocity[axis].field][velocity[axis].component]);
  }
  part.pullBox = [=, pull = part.pullBox](std::size_t box)
  {
    Slab slab = pull(box);
    if (isWriter)
      derivation.append(box, slab);
    return slab;
  };
}

} // namespace isoindex
