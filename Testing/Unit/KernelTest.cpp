// The grid kernel against cell-by-cell marching cubes, and against itself on every vector target.
#include "Kernels/Grid/FlyingEdges.h"
#include "Kernels/Grid/FullScan.h"
#include "Testing/Unit/Support.h"

#include <hwy/targets.h>
#include <tbb/global_control.h>
#include <tbb/task_arena.h>

#include <set>

namespace isoindex::test
{
namespace
{

using Point = std::array<double, 3>;
using Triangle = std::array<Point, 3>;

struct Mesh
{
  std::int64_t pointCount = 0;
  std::vector<Triangle> triangles; ///< Sorted.

  bool operator==(const Mesh&) const = default;
};

constexpr double nan = std::numeric_limits<double>::quiet_NaN();

template <typename T>
Surface scan(const Volume<T>& volume, SurfaceOptions options,
             const Index3& brick = FullScan::defaultBrick,
             const Volume<std::uint8_t>* hidden = nullptr)
{
  options.sampleType = scalarTypeOf<T>();
  GridFields fields;
  fields.values = volume.view();
  fields.carried.assign(options.carried.size(), volume.view());
  if (hidden != nullptr)
    fields.hidden = hidden->view();
  FullScan source(volume.box.end, fields, options.isovalues.size(), brick);
  return contourBricks(source, {volume.box.end}, options, voxelCases());
}

SurfaceOptions exactly(double isovalue)
{
  SurfaceOptions options;
  options.isovalues = {isovalue};
  options.doublePoints = options.normals = true;
  return options;
}

Mesh meshOf(const Surface& surface)
{
  Mesh mesh{surface.pointCount, std::vector<Triangle>(surface.triangles().count)};
  withScalarType(
      surface.triangles().connectivity.type,
      [&]<typename Id>(Id)
      {
        for (std::int64_t i = 0; i < 3 * surface.triangles().count; ++i)
        {
          const auto id = std::llround(surface.triangles().connectivity.buffer.as<Id>()[i]);
          mesh.triangles[i / 3][i % 3] = surface.points.buffer.as<Point>()[id];
        }
        for (std::int64_t i = 0; i <= surface.triangles().count && surface.pointCount > 0; ++i)
          ASSERT_EQ(surface.triangles().offsets.buffer.as<Id>()[i], static_cast<Id>(3 * i));
      });
  std::ranges::sort(mesh.triangles);
  return mesh;
}

template <typename T>
Mesh marchingCubes(const Volume<T>& volume, double isovalue,
                   const Volume<std::uint8_t>* hidden = nullptr)
{
  Mesh mesh;
  std::set<std::pair<Index3, int>> edges;
  const Index3 size = volume.box.end;
  const auto march = [&](const Index3& cell)
  {
    const auto corner = [&](int c) -> Index3 {
      return {cell[0] + (c & 1), cell[1] + (c >> 1 & 1), cell[2] + (c >> 2)};
    };
    bool visible = hidden == nullptr || (*hidden)[cell] == 0;
    int cellCase = 0;
    for (int c = 0; c < 8; ++c)
    {
      visible = visible && !std::isnan(volume[corner(c)]);
      cellCase |= (volume[corner(c)] >= isovalue ? 1 : 0) << c;
    }
    const CaseTable::Case found = voxelCases().cases()[visible ? cellCase : 0];
    for (const auto& codes : std::span(voxelCases().triangles() + found.first, found.count))
    {
      Triangle& triangle = mesh.triangles.emplace_back();
      for (int i = 0; i < 3; ++i)
      {
        const int axis = codes[i] % 3;
        const Index3 start = corner(codes[i] / 3);
        const double from = volume[start];
        const double to = volume[corner(codes[i] / 3 + (1 << axis))];
        std::ranges::copy(start, triangle[i].begin());
        triangle[i][axis] += (isovalue - from) / (to - from);
        edges.emplace(start, axis);
      }
    }
  };
  forEachIndex({{}, {size[0] - 1, size[1] - 1, size[2] - 1}}, march);
  mesh.pointCount = std::ssize(edges);
  std::ranges::sort(mesh.triangles);
  return mesh;
}

template <typename T>
std::string everythingOf(const Volume<T>& volume)
{
  SurfaceOptions options;
  options.isovalues = {20, 50.5};
  options.normals = options.gradients = options.scalars = true;
  options.carried = {{scalarTypeOf<T>(), 1}};
  return bytesOf(scan(volume, options)) + bytesOf(scan(volume, options, {16, 16, 16}));
}

bool allFinite(const SurfaceArray& array, std::int64_t tuples)
{
  return withScalarType(array.type,
                        [&]<typename T>(T)
                        {
                          return std::ranges::all_of(std::span(array.buffer.as<T>(), 3 * tuples),
                                                     [](T value) { return std::isfinite(value); });
                        });
}

RC_GTEST_PROP(Kernel, EqualsMarchingCubesForAnyTypeSizeAndBrick, ())
{
  const Index3 size{pick(2, 140), pick(2, 9), pick(2, 9)};
  const Index3 brick{pick(1, 128), pick(1, 8), pick(1, 8)};
  const double isovalue = static_cast<double>(pick(0, 10)) / 2;
  auto random = pickRandom();
  withScalarType(static_cast<ScalarType>(pick(0, 9)),
                 [&]<typename T>(T)
                 {
                   const Volume<T> volume(size, [&](const Index3&) { return random() % 5; });
                   const Mesh mesh = meshOf(scan(volume, exactly(isovalue), brick));
                   RC_ASSERT(bool(mesh == marchingCubes(volume, isovalue)));
                 });
}

RC_GTEST_PROP(Kernel, HiddenCellsAndNanCornersLeaveNoTriangleAndNoLoosePoint, ())
{
  const Index3 size{pick(2, 70), pick(2, 9), pick(2, 9)};
  const std::uint64_t rarity = pick(2, 40);
  auto random = pickRandom();
  const Volume<float> volume(size, [&](const Index3&)
                             { return random() % rarity == 0 ? nan : double(random() % 5); });
  const Volume<std::uint8_t> mask(size, [&](const Index3&) { return random() % rarity == 0; });
  const auto* hidden = pick(0, 1) == 0 ? nullptr : &mask;
  const Surface surface = scan(volume, exactly(2.5), {pick(1, 70), pick(1, 8), pick(1, 8)}, hidden);
  RC_ASSERT(bool(meshOf(surface) == marchingCubes(volume, 2.5, hidden)));
  RC_ASSERT(allFinite(surface.normals, surface.pointCount));
}

TEST(Kernel, EveryVectorTargetGivesTheScalarTargetsBytes)
{
  const std::vector<std::int64_t> targets = hwy::SupportedAndGeneratedTargets();
  ASSERT_NE(targets.back() & (HWY_SCALAR | HWY_EMU128), 0);
  std::mt19937 random(1);
  for (int type = 0; type <= static_cast<int>(ScalarType::Float64); ++type)
    withScalarType(static_cast<ScalarType>(type),
                   [&]<typename T>(T)
                   {
                     Volume<T> volume({131, 20, 19},
                                      [&](const Index3&) { return double(random() % 9973) / 99; });
                     volume.samples[7777] = std::numeric_limits<T>::quiet_NaN();
                     volume.samples[33333] = std::numeric_limits<T>::infinity();
                     std::set<std::string> results;
                     for (const std::int64_t target : targets)
                     {
                       hwy::SetSupportedTargetsForTest(target);
                       EXPECT_STREQ(vectorTargetName(), hwy::TargetName(target));
                       results.insert(everythingOf(volume));
                     }
                     EXPECT_EQ(results.size(), 1) << "type " << type;
                     EXPECT_GT(results.begin()->size(), 100000);
                   });
  hwy::SetSupportedTargetsForTest(0);
}

TEST(Kernel, BytesDoNotDependOnThreads)
{
  std::mt19937 random(1);
  const Volume<float> volume({70, 60, 80}, [&](const Index3&) { return random() % 100; });
  const tbb::global_control allowed(tbb::global_control::max_allowed_parallelism, 7);
  std::set<std::string> results;
  for (const int threads : {1, 2, 7})
    results.insert(tbb::task_arena(threads).execute([&] { return everythingOf(volume); }));
  EXPECT_EQ(results.size(), 1);
}

TEST(Kernel, IdsWidenWhenTheyOutgrowTheNarrowType)
{
  const Volume<float> volume = waves({50, 50, 50});
  SurfaceOptions options = exactly(0.25);
  EXPECT_EQ(scan(volume, options).triangles().connectivity.type, ScalarType::Int32);
  options.largestNarrowId = 30000;
  const Surface surface = scan(volume, options);
  EXPECT_EQ(surface.triangles().connectivity.type, ScalarType::Int64);
  EXPECT_TRUE(meshOf(surface) == marchingCubes(volume, 0.25));
}

/// The x of the surface between a plane of `low` at x = 0 and a plane of `high` at x = 1.
template <typename T>
std::optional<double> crossing(T low, T high, double isovalue)
{
  const Volume<T> volume({2, 2, 2}, [&](const Index3& at) { return at[0] == 0 ? low : high; });
  const Surface surface = scan(volume, exactly(isovalue));
  EXPECT_TRUE(allFinite(surface.normals, surface.pointCount));
  if (surface.pointCount == 0)
    return std::nullopt;
  return *surface.points.buffer.as<double>();
}

TEST(Kernel, ComparesWithoutRoundingTheIsovalue)
{
  EXPECT_EQ(crossing(0.0F, 1.0F, std::nextafter(1.0, 2)), std::nullopt);
  EXPECT_NE(crossing(1.0F, 2.0F, std::nextafter(1.0, 2)), std::nullopt);
  EXPECT_EQ(crossing(0.0F, std::numeric_limits<float>::max(), 1e300), std::nullopt);
  EXPECT_EQ(crossing<std::uint8_t>(0, 255, 255), 1);
  EXPECT_EQ(crossing<std::uint8_t>(0, 255, 255.5), std::nullopt);
  EXPECT_EQ(crossing<std::uint8_t>(0, 255, -0.5), std::nullopt);
  constexpr std::int64_t big = std::int64_t{1} << 60;
  EXPECT_EQ(crossing(big - 1, big + 3, 0x1p60), 0.25);
  EXPECT_EQ(crossing(big - 2, big - 1, 0x1p60), std::nullopt);
  EXPECT_EQ(crossing<std::uint64_t>(0, ~std::uint64_t{0}, 0x1p64), std::nullopt);
}

TEST(Kernel, ExtremeValuesGiveFinitePoints)
{
  EXPECT_EQ(crossing(0.0, infinity, 1), 0);
  EXPECT_EQ(crossing(-infinity, 2.0, 1), 1);
  EXPECT_EQ(crossing(-infinity, infinity, 1), 0.5);
  EXPECT_EQ(crossing(-0x1p1023, 0x1p1023, 0x1p1022), 0.75);
  EXPECT_EQ(crossing(0.0, 0x1p-1070, 0x1p-1072), 0.25);
}

TEST(Kernel, StopsWhenProgressThrows)
{
  const Volume<float> volume = waves({20, 100, 100});
  GridFields fields;
  fields.values = volume.view();
  FullScan source(volume.box.end, fields, 1);
  const auto run = [&]
  {
    contourBricks(source, {volume.box.end}, exactly(0), voxelCases(),
                  [](double share)
                  {
                    if (share > 0.5)
                      throw Cancelled();
                  });
  };
  EXPECT_THROW(tbb::task_arena(1).execute(run), Cancelled);
}

TEST(OutputBuffer, KeepsItsBytesWhileItGrows)
{
  OutputBuffer buffer;
  constexpr std::size_t count = std::size_t{12} << 20;
  for (std::size_t i = 0; i < count; i += 1000)
  {
    buffer.reserve((i + 1) * sizeof(std::size_t), false);
    buffer.as<std::size_t>()[i] = i;
  }
  for (std::size_t i = 0; i < count; i += 1000)
    ASSERT_EQ(buffer.as<std::size_t>()[i], i);
}

TEST(OutputBuffer, IsRecycledOnlyWhileSomeoneAsksForThat)
{
  const auto useAndFree = []
  {
    OutputBuffer buffer = OutputBuffer::recycled(3);
    buffer.reserve(1 << 23, true);
    OutputBuffer::free(buffer.release());
  };
  {
    const OutputBuffer::Recycling recycling;
    useAndFree();
    EXPECT_EQ(OutputBuffer::recycled(4).capacity(), 0);
    EXPECT_GE(OutputBuffer::recycled(3).capacity(), 1 << 23);
    useAndFree();
  }
  EXPECT_EQ(OutputBuffer::recycled(3).capacity(), 0);
  useAndFree();
  EXPECT_EQ(OutputBuffer::recycled(3).capacity(), 0);
}

} // namespace
} // namespace isoindex::test
