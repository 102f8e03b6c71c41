// Fits images onto the lattices of an AMR hierarchy, and cuts them into bricks.
#pragma once

#include "Kernels/Amr/Hierarchy.h"

namespace isoindex
{

/// With its halo, a brick of floats then fits in a core's cache.
constexpr std::int64_t defaultAmrBrickSide = 32;

struct GivenBox
{
  int level = 0;
  ImageGeometry image;

  bool operator==(const GivenBox&) const = default;
};

/// The levels follow from the images' spacings. The boxes keep their order, and there must be one.
/// Throws BadMesh.
AmrHierarchy fitHierarchy(std::span<const GivenBox> given, bool isOverlapping);

/// Cuts the boxes into bricks of at most `side` cells along each axis.
AmrHierarchy cutIntoBricks(const AmrLevels& levels, std::vector<AmrBox> boxes, std::int64_t side);

} // namespace isoindex
