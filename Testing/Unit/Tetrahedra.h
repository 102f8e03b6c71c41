// A small mesh for the tests of the builder.
#pragma once

#include "Testing/Unit/Support.h"

#include <numeric>

namespace isoindex::test
{

/// Each cell of a grid cut into six, with the points and the cells in random order.
struct Tetrahedra
{
  using Cell = std::array<std::int64_t, 4>;

  Tetrahedra(const Index3& size, std::mt19937_64& random)
      : points(product(size)), values(points.size())
  {
    std::vector<std::int64_t> ids(points.size());
    std::iota(ids.begin(), ids.end(), 0);
    std::ranges::shuffle(ids, random);
    const auto idAt = [&](const Index3& at)
    { return ids[at[0] + size[0] * (at[1] + size[1] * at[2])]; };
    const Volume<float> field = waves(size);
    forEachIndex(field.box,
                 [&](const Index3& at)
                 {
                   std::ranges::copy(at, points[idAt(at)].begin());
                   values[idAt(at)] = field[at];
                 });
    forEachIndex({{}, {size[0] - 1, size[1] - 1, size[2] - 1}},
                 [&](const Index3& corner)
                 {
                   std::array axes{0, 1, 2};
                   for (int turn = 0; turn < 6; ++turn, std::ranges::next_permutation(axes))
                   {
                     Index3 at = corner;
                     Cell& cell = cells.emplace_back(Cell{idAt(at)});
                     for (int node = 1; node < 4; ++node)
                     {
                       ++at[axes[node - 1]];
                       cell[node] = idAt(at);
                     }
                   }
                 });
    std::ranges::shuffle(cells, random);
  }

  Cells allCells() const
  {
    Cells all;
    all.runs = {{{cellType::tetrahedron, 4}, std::ssize(cells), cells.data()}};
    return all;
  }

  MeshSource source() const
  {
    const auto axis = [&](int number) {
      return Column::of({ScalarType::Float64, &points[0][number], 3}, std::ssize(points));
    };
    return {
        std::ssize(points), std::ssize(cells), {axis(0), axis(1), axis(2)}, 1, [this](std::size_t) {
          return CellChunk{0, allCells()};
        }};
  }

  StepInput step(std::optional<double> time = std::nullopt) const
  {
    PartInput part;
    part.shape.kind = GridKind::Mesh;
    part.coordinateType = ScalarType::Float64;
    part.fields = {fieldF(ScalarType::Float32)};
    part.mesh = source();
    part.columns = {{Column::of({ScalarType::Float32, values.data()}, std::ssize(values))}};
    StepInput step;
    step.time = time;
    step.parts.push_back(part);
    return step;
  }

  std::vector<Point> points;
  std::vector<float> values;
  std::vector<Cell> cells;
};

} // namespace isoindex::test
