#include "Kernels/Fields/GridGradient.h"

#include <tbb/blocked_range.h>
#include <tbb/parallel_for.h>

namespace isoindex
{
namespace
{

/// The two indices whose difference stands for the derivative at `at`, and its factor.
struct Stencil
{
  Stencil(const Index3& at, int axis, const Index3& size) : before(at), after(at)
  {
    before[axis] = std::max<std::int64_t>(at[axis] - 1, 0);
    after[axis] = std::min(at[axis] + 1, size[axis] - 1);
    factor = after[axis] - before[axis] == 2 ? 0.5 : 1;
  }

  Index3 before;
  Index3 after;
  double factor;
};

/// Sets `rises[i][component]` for each value of a row.
template <typename T>
void differencesOfRow(const GridView& view, const Index3& start, const Index3& size, int component,
                      std::span<std::array<Point, 3>> rises)
{
  const std::int64_t stride = view.strides[0];
  for (int axis = 1; axis < 3; ++axis)
  {
    const Stencil stencil(start, axis, size);
    const T* const before = view.at<T>(stencil.before);
    const T* const after = view.at<T>(stencil.after);
    for (std::int64_t i = 0; i < std::ssize(rises); ++i)
      rises[i][component][axis] = stencil.factor * (static_cast<double>(after[i * stride]) -
                                                    static_cast<double>(before[i * stride]));
  }
  const T* const row = view.at<T>(start);
  for (std::int64_t i = 0; i < std::ssize(rises); ++i)
  {
    const std::int64_t before = start[0] + i > 0 ? i - 1 : i;
    const std::int64_t after = start[0] + i + 1 < size[0] ? i + 1 : i;
    rises[i][component][0] =
        (after - before == 2 ? 0.5 : 1) *
        (static_cast<double>(row[after * stride]) - static_cast<double>(row[before * stride]));
  }
}

/// A cell's value lies at the mean of its corners.
Point positionOfValue(const GridVector& vector, const Index3& at)
{
  Box corners{at, {at[0] + 1, at[1] + 1, at[2] + 1}};
  if (vector.atCells)
    corners = corners.grown(0, 1, {{}, vector.geometry.dimensions});
  Point sum{};
  forEachIndex(corners,
               [&](const Index3& corner)
               {
                 for (int axis = 0; vector.coordinates && axis < 3; ++axis)
                   sum[axis] += (*vector.coordinates)[axis].row(corner).real(0);
               });
  return times(1 / static_cast<double>(corners.count()), sum);
}

std::array<Point, 3> inverseJacobianAt(const GridVector& vector, const Index3& at,
                                       const Index3& size)
{
  std::array<Point, 3> runs{};
  for (int axis = 0; axis < 3; ++axis)
  {
    const Stencil stencil(at, axis, size);
    if (!vector.coordinates)
      for (int row = 0; row < 3; ++row)
        runs[axis][row] = vector.geometry.direction[3 * row + axis] * vector.geometry.spacing[axis];
    else if (size[axis] > 1)
      runs[axis] = times(stencil.factor, minus(positionOfValue(vector, stencil.after),
                                               positionOfValue(vector, stencil.before)));
    if (size[axis] == 1 && runs[axis] == Point{})
      runs[axis][axis] = 1;
  }
  // A flat grid may contain the direction of its missing axis. Its normal then stands in.
  for (int axis = 0; axis < 3; ++axis)
    if (size[axis] == 1 && dot(runs[0], cross(runs[1], runs[2])) == 0)
      runs[axis] = cross(runs[(axis + 1) % 3], runs[(axis + 2) % 3]);
  return inverseJacobian(runs);
}

template <typename T>
void storeRow(const DerivedView& output, const Index3& start,
              std::span<const VectorGradient> gradients)
{
  for (std::size_t component = 0; component < output.components.size(); ++component)
  {
    const GridView& view = output.components[component];
    T* const out = const_cast<T*>(view.at<T>(start));
    for (std::int64_t i = 0; i < std::ssize(gradients); ++i)
      out[i * view.strides[0]] = static_cast<T>(valueOf(output.derived, gradients[i])[component]);
  }
}

} // namespace

void deriveOnGrid(const GridVector& vector, const Box& box, std::span<const DerivedView> outputs)
{
  const Box samples{{}, vector.geometry.dimensions};
  const Index3 size = (vector.atCells ? samples.cells() : samples).size();
  const auto deriveRow = [&](const Index3& start, std::span<VectorGradient> row)
  {
    for (int component = 0; component < 3; ++component)
      withScalarType(
          vector.components[component].type, [&]<typename T>(T)
          { differencesOfRow<T>(vector.components[component], start, size, component, row); });
    std::array<Point, 3> inverse{};
    for (Index3 at = start; VectorGradient & entry : row)
    {
      if (vector.coordinates || at == start)
        inverse = inverseJacobianAt(vector, at, size);
      entry = vectorGradient(entry, inverse);
      ++at[0];
    }
    for (const DerivedView& output : outputs)
      (output.components[0].type == ScalarType::Float32 ? storeRow<float>
                                                        : storeRow<double>)(output, start, row);
  };
  const Index3 counts = box.size();
  tbb::parallel_for(tbb::blocked_range<std::int64_t>(0, counts[1] * counts[2]),
                    [&](const auto& rows)
                    {
                      std::vector<VectorGradient> row(counts[0]);
                      for (std::int64_t number = rows.begin(); number < rows.end(); ++number)
                        deriveRow({box.begin[0], box.begin[1] + number % counts[1],
                                   box.begin[2] + number / counts[1]},
                                  row);
                    });
}

} // namespace isoindex
