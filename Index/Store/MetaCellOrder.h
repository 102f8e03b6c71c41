// A structured grid's meta-cell ids, which number the meta-cells consecutively along the Morton
// curve.
#pragma once

#include "Index/Store/BlockTable.h"
#include "Kernels/Core/Box.h"

#include <optional>
#include <vector>

namespace isoindex
{

struct PlacedMetaCell
{
  MetaCellId id = 0;
  Index3 position{};
};

/// `id` must be less than the product of `counts`, the meta-cells along each axis.
Index3 metaCellPosition(const Index3& counts, MetaCellId id);

/// Visits the meta-cells within a box in the order of their ids.
class MetaCellWalk
{
public:
  MetaCellWalk(const Index3& counts, const Box& within);

  std::optional<PlacedMetaCell> next();

private:
  struct Node
  {
    Box box;
    MetaCellId firstId = 0;
  };

  Box within_;
  std::vector<Node> stack_;
};

} // namespace isoindex
