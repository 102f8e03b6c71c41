#include "Kernels/Output/Degenerate.h"

#include "Kernels/Core/KeyNumbers.h"
#include "Kernels/Core/Vectors.h"
#include "Kernels/Output/KeepTriangles.h"

#include <tbb/parallel_for.h>

#include <cstring>
#include <map>
#include <numeric>

namespace isoindex
{
namespace
{

template <typename Id, typename Real>
class DegenerateRemover
{
public:
  explicit DegenerateRemover(Surface& surface)
      : surface_(surface), points_(surface.points.buffer.as<std::array<Real, 3>>()),
        triangles_(surface.triangles().connectivity.buffer.as<Triangle>(),
                   surface.triangles().count),
        kept_(triangles_.size(), 1)
  {
  }

  void dropDegenerate()
  {
    std::vector<std::size_t> flat = where([&](const Triangle& one) { return isFlat(one); });
    if (flat.empty())
      return;
    // An edge flip can create another degenerate triangle, but a few rounds remove them all.
    constexpr int mostRounds = 16;
    for (int round = 0; round < mostRounds && !flat.empty(); ++round)
    {
      collapseShortEdges(flat);
      std::erase_if(flat, [&](std::size_t number) { return kept_[number] == 0; });
      flipLongEdges(flat);
      flat = where([&](const Triangle& one) { return isFlat(one); });
    }
    finish(flat);
  }

  void dropUnplaced()
  {
    const auto isUnplaced = [](const std::array<Real, 3>& at)
    { return !(std::isfinite(at[0]) && std::isfinite(at[1]) && std::isfinite(at[2])); };
    if (std::any_of(points_, points_ + surface_.pointCount, isUnplaced))
      finish(where(
          [&](const Triangle& one)
          { return std::ranges::any_of(one, [&](Id id) { return isUnplaced(points_[id]); }); }));
  }

private:
  using Triangle = std::array<Id, 3>;

  Point at(Id id) const { return {points_[id][0], points_[id][1], points_[id][2]}; }

  bool isFlat(const Triangle& one) const
  {
    return cross(minus(at(one[1]), at(one[0])), minus(at(one[2]), at(one[0]))) == Point{};
  }

  template <typename Test>
  std::vector<std::size_t> where(Test test) const
  {
    std::vector<std::uint8_t> passes(triangles_.size());
    tbb::parallel_for(std::size_t{0}, triangles_.size(),
                      [&](std::size_t number)
                      { passes[number] = kept_[number] != 0 && test(triangles_[number]); });
    std::vector<std::size_t> found;
    for (std::size_t number = 0; number < passes.size(); ++number)
      if (passes[number] != 0)
        found.push_back(number);
    return found;
  }

  void collapseShortEdges(std::span<const std::size_t> flat)
  {
    std::vector<Id> into(surface_.pointCount);
    std::iota(into.begin(), into.end(), 0);
    const auto rootOf = [&](Id id)
    {
      while (into[id] != id)
        id = into[id] = into[into[id]];
      return id;
    };
    for (const std::size_t number : flat)
      for (int corner = 0; corner < 3; ++corner)
      {
        const Id one = rootOf(triangles_[number][corner]);
        const Id other = rootOf(triangles_[number][(corner + 1) % 3]);
        if (one != other && points_[one] == points_[other])
          absorb(into[std::max(one, other)] = std::min(one, other), std::max(one, other));
      }
    for (Id& id : into)
      id = into[id]; // Each entry points to a lower id, which is already resolved.
    tbb::parallel_for(std::size_t{0}, triangles_.size(),
                      [&](std::size_t number)
                      {
                        auto& [a, b, c] = triangles_[number];
                        triangles_[number] = {into[a], into[b], into[c]};
                        if (a == b || b == c || c == a)
                          kept_[number] = 0;
                      });
  }

  void absorb(Id keeper, Id other)
  {
    auto* const sums = surface_.normals.buffer.as<std::array<float, 3>>();
    for (int axis = 0; surface_.normalsAreSums && axis < 3; ++axis)
      sums[keeper][axis] += sums[other][axis];
  }

  /// Rotates the triangle's corners so that its long edge runs from the first to the second.
  void leadWithLongEdge(Triangle& one) const
  {
    const auto hasMiddleLast = [&]
    { return dot(minus(at(one[0]), at(one[2])), minus(at(one[1]), at(one[2]))) < 0; };
    for (int turn = 0; turn < 2 && !hasMiddleLast(); ++turn)
      one = {one[1], one[2], one[0]};
  }

  static std::pair<Id, Id> edgeOf(const Triangle& one, int corner)
  {
    return std::minmax(one[corner], one[(corner + 1) % 3]);
  }

  void flipLongEdges(std::span<const std::size_t> flat)
  {
    std::vector<std::uint8_t> isEnd(surface_.pointCount);
    for (const std::size_t number : flat)
    {
      leadWithLongEdge(triangles_[number]);
      isEnd[triangles_[number][0]] = isEnd[triangles_[number][1]] = 1;
    }
    std::multimap<std::pair<Id, Id>, std::size_t> users;
    for (const std::size_t number :
         where([&](const Triangle& one)
               { return isEnd[one[0]] + isEnd[one[1]] + isEnd[one[2]] > 1; }))
      for (int corner = 0; corner < 3; ++corner)
        users.emplace(edgeOf(triangles_[number], corner), number);

    std::vector<bool> changed(triangles_.size());
    for (const std::size_t number : flat)
    {
      auto [user, end] = users.equal_range(edgeOf(triangles_[number], 0));
      user = std::find_if(user, end, [&](const auto& entry) { return entry.second != number; });
      if (changed[number] || (user != end && changed[user->second]))
        continue;
      changed[number] = true;
      if (user == end)
      {
        kept_[number] = 0; // It lies along the surface's border.
        continue;
      }
      changed[user->second] = true;
      split(user->second, number);
    }
  }

  /// Splits the neighbour in two. One half reuses the flat triangle's slot.
  void split(std::size_t neighbour, std::size_t flat)
  {
    const auto [start, end, middle] = triangles_[flat];
    triangles_[flat] = triangles_[neighbour];
    std::ranges::replace(triangles_[flat], start, middle);
    std::ranges::replace(triangles_[neighbour], end, middle);
    for (SurfaceArray& array : surface_.triangles().carried)
      std::memcpy(array.at(flat, 0), array.at(neighbour, 0), array.bytesOf(1));
  }

  void finish(std::span<const std::size_t> dropped)
  {
    for (const std::size_t number : dropped)
      kept_[number] = 0;
    keepTriangles(kept_, surface_);
  }

  Surface& surface_;
  const std::array<Real, 3>* points_;
  std::span<Triangle> triangles_;
  std::vector<std::uint8_t> kept_;
};

template <typename Function>
void withRemover(Surface& surface, Function function)
{
  const auto withIds = [&]<typename Real>(Real)
  {
    if (surface.triangles().connectivity.type == ScalarType::Int32)
      function(DegenerateRemover<std::int32_t, Real>(surface));
    else
      function(DegenerateRemover<std::int64_t, Real>(surface));
  };
  if (surface.points.type == ScalarType::Float32)
    withIds(float{});
  else
    withIds(double{});
}

} // namespace

void dropDegenerateTriangles(Surface& surface)
{
  withRemover(surface, [](auto remover) { remover.dropDegenerate(); });
}

void dropUnplacedTriangles(Surface& surface)
{
  withRemover(surface, [](auto remover) { remover.dropUnplaced(); });
}

} // namespace isoindex
