#include "Kernels/Mesh/Welder.h"

#include "Kernels/Core/Vectors.h"

#include <tbb/parallel_for.h>

namespace isoindex
{

void Welder::add(const Fragment& fragment, FragmentIds& ids)
{
  constexpr std::size_t ahead = 8;
  const std::size_t count = fragment.shared.size();
  ids.firstPoint = points_;
  ids.ofShared.resize(count);
  for (std::size_t i = 0; i < count; ++i)
  {
    numbers_.prefetch(fragment.shared[std::min(i + ahead, count - 1)].key);
    const std::uint64_t number = numbers_.numberOf(fragment.shared[i].key);
    if (number == shared_.size())
      shared_.push_back({points_++, {}});
    SharedPoint& point = shared_[number];
    ids.ofShared[i] = point.id;
    for (int axis = 0; withNormals_ && axis < 3; ++axis)
      point.normalSum[axis] += fragment.normalSums[fragment.shared[i].point][axis];
  }
  ids.firstUnshared = points_;
  points_ += static_cast<std::int64_t>(fragment.pointCount() - count);

  ids.firstPrimitive = primitives_;
  addPrimitives(fragment);
}

void Welder::count(const Fragment& fragment)
{
  points_ += static_cast<std::int64_t>(fragment.pointCount());
  addPrimitives(fragment);
}

void Welder::addPrimitives(const Fragment& fragment)
{
  for (std::size_t kind = 0; kind < primitives_.size(); ++kind)
    primitives_[kind] += std::ssize(fragment.primitives[kind].cells);
}

void Welder::writeSharedNormals(bool asSums, Surface& surface) const
{
  if (!withNormals_)
    return;
  auto* const normals = surface.normals.buffer.as<std::array<float, 3>>();
  tbb::parallel_for(tbb::blocked_range(shared_.begin(), shared_.end(), 4096),
                    [&](const auto& range)
                    {
                      for (const auto& [id, sum] : range)
                        normals[id] = asSums ? sum : unitOfSum(sum);
                    });
}

} // namespace isoindex
