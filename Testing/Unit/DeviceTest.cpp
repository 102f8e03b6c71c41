// The device passes against the CPU kernels, to the byte: on Thrust's TBB system, and on a GPU.
#include "Index/Query/Kernel/Backend.h"
#include "Kernels/Cuda/OnDevice.h"
#include "Kernels/Grid/FullScan.h"
#include "Kernels/Mesh/MeshScan.h"
#include "Testing/Unit/Tetrahedra.h"

namespace isoindex::test
{
namespace
{

/// Another device with less memory, which counts the batches.
class SmallDevice final : public Device
{
public:
  SmallDevice(Device& device, std::size_t memory) : device_(device), memory_(memory) {}

  const char* name() const override { return device_.name(); }
  std::size_t memory() const override { return memory_; }
  DeviceQueue& queue(std::size_t number) override
  {
    ++uses;
    return device_.queue(number);
  }

  std::shared_ptr<std::byte> allocate(std::size_t bytes) override
  {
    return device_.allocate(bytes);
  }

  std::atomic<int> uses = 0;

private:
  Device& device_;
  std::size_t memory_;
};

class OnDevice : public testing::TestWithParam<bool>
{
protected:
  void SetUp() override
  {
    if (!GetParam() && std::filesystem::path(ISOINDEX_EMULATED_DEVICE).empty())
      GTEST_SKIP() << "the build found no Thrust";
    try
    {
      device = openDevice(GetParam() ? ISOINDEX_CUDA_DEVICE : ISOINDEX_EMULATED_DEVICE, 0, 1);
    }
    catch (const DeviceError& error)
    {
      ASSERT_TRUE(GetParam()) << error.what();
      GTEST_SKIP() << error.what();
    }
  }

  std::unique_ptr<Device> device;
};

SurfaceOptions anyOptions(ScalarType type, std::vector<double> isovalues)
{
  SurfaceOptions options{std::move(isovalues),
                         pick(0, 3) > 0,
                         pick(0, 1) > 0,
                         pick(0, 1) > 0,
                         pick(0, 1) > 0,
                         type,
                         {},
                         {}};
  options.carried.assign(pick(0, 1), {type, 1});
  options.largestNarrowId = pick(0, 2) > 0 ? options.largestNarrowId : pick(1, 3000);
  options.keys = static_cast<PointKeys>(pick(0, 2));
  return options;
}

/// Few levels, so that samples equal isovalues. Some are not finite, or beyond a double's digits.
template <typename T>
T anySample(std::mt19937_64& random, bool isOdd)
{
  using Limits = std::numeric_limits<T>;
  const std::array<T, 6> odd{Limits::quiet_NaN(),
                             Limits::infinity(),
                             Limits::lowest(),
                             Limits::max(),
                             static_cast<T>(Limits::max() / 3),
                             Limits::denorm_min()};
  return isOdd && random() % 9 == 0 ? odd[random() % odd.size()] : static_cast<T>(random() % 7);
}

TEST_P(OnDevice, BricksOfAnyTypeAndSizeInAnyBatches)
{
  const auto compare = [&]<typename T>(T)
  {
    auto random = pickRandom();
    const Index3 size{pick(2, 30), pick(2, 12), pick(2, 12)};
    const Volume<T> values(size, [&, isOdd = pick(0, 1) > 0](const Index3&)
                           { return anySample<T>(random, isOdd); });
    const Volume<std::uint8_t> hidden(size, [&](const Index3&) { return random() % 9 == 0; });
    std::vector<Volume<float>> axes;
    axes.reserve(3);
    for (int axis = 0; axis < 3; ++axis)
      axes.emplace_back(size, [&, sign = pick(0, 1) * 2 - 1](const Index3& at)
                        { return sign * at[axis] * 8 + at[(axis + 1) % 3] % 3; });
    const SurfaceOptions options =
        anyOptions(scalarTypeOf<T>(), {static_cast<double>(pick(0, 12)) / 2, 3});
    GridFields fields;
    fields.values = values.view();
    fields.carried.assign(options.carried.size(), values.view());
    if (pick(0, 1) > 0)
      fields.hidden = hidden.view();
    if (pick(0, 1) > 0)
      fields.coordinates = {axes[0].view(), axes[1].view(), axes[2].view()};
    const ImageGeometry geometry{size, {pick(-9, 9), 0, 4}, {0.1, 2, -3}, {0.3, -1, 2}};
    FullScan source(size, fields, 2, {pick(1, 20), pick(1, 8), pick(1, 8)});
    SmallDevice small(*device, std::size_t{1} << pick(21, 28));
    RC_ASSERT(bytesOf(contourBricks(small, source, geometry, options, voxelCases())) ==
              bytesOf(contourBricks(source, geometry, options, voxelCases())));
  };
  EXPECT_TRUE(rc::check([&] { withScalarType(static_cast<ScalarType>(pick(0, 9)), compare); }));
}

TEST_P(OnDevice, TetrahedraInAnyOrderAndBatches)
{
  const auto compare = [&]<typename T>(T)
  {
    auto random = pickRandom();
    const Tetrahedra mesh({pick(2, 9), pick(2, 9), pick(2, 9)}, random);
    std::vector<T> values(mesh.points.size());
    std::ranges::generate(values,
                          [&, isOdd = pick(0, 1) > 0] { return anySample<T>(random, isOdd); });
    const SurfaceOptions options =
        anyOptions(scalarTypeOf<T>(), {static_cast<double>(pick(0, 12)) / 2, 3});
    MeshPatch whole;
    whole.pointCount = std::ssize(values);
    whole.values = {scalarTypeOf<T>(), values.data()};
    whole.pointFields.assign(options.carried.size(), whole.values);
    for (int axis = 0; axis < 3; ++axis)
      whole.coordinates[axis] = {ScalarType::Float64, &mesh.points[0][axis], 3};
    MeshSource chunks = mesh.source();
    const std::int64_t each = pick(1, 500);
    chunks.chunkCount = (chunks.cellCount + each - 1) / each;
    chunks.chunk = [&](std::size_t number)
    {
      CellChunk chunk{static_cast<std::int64_t>(number) * each, {}};
      chunk.cells.runs = {{{cellType::tetrahedron, 4},
                           std::min(each, std::ssize(mesh.cells) - chunk.first),
                           &mesh.cells[chunk.first]}};
      return chunk;
    };
    MeshScan source(chunks, whole, false);
    SmallDevice small(*device, std::size_t{1} << pick(20, 24));
    RC_ASSERT(bytesOf(contourMesh(small, source, options, CellCases())) ==
              bytesOf(contourMesh(source, options, CellCases())));
  };
  EXPECT_TRUE(rc::check([&] { withScalarType(static_cast<ScalarType>(pick(0, 9)), compare); }));
}

TEST_P(OnDevice, StreamsAVolumeThatIsLargerThanItsMemory)
{
  const Volume<float> volume = waves({200, 120, 100});
  GridFields fields;
  fields.values = volume.view();
  FullScan source(volume.box.end, fields, 1, {8, 8, 8});
  SmallDevice small(*device, std::span(volume.samples).size_bytes() / 2);
  const SurfaceOptions options{{1.5}, true, false, false, false, ScalarType::Float32, {}, {}};
  const Surface surface = contourBricks(small, source, {volume.box.end}, options, voxelCases());
  EXPECT_GT(small.uses, 100);
  EXPECT_GT(surface.pointCount, 10000);
  EXPECT_TRUE(bytesOf(surface) ==
              bytesOf(contourBricks(source, {volume.box.end}, options, voxelCases())));
}

INSTANTIATE_TEST_SUITE_P(Device, OnDevice, testing::Bool(),
                         [](const auto& given) { return given.param ? "Gpu" : "Emulated"; });

TEST(GpuShare, GivesEachRankAGpuAndEachGpuItsNumberOfRanks)
{
  for (int gpus = 1; gpus <= 4; ++gpus)
    for (int ranks = 1; ranks <= 9; ++ranks)
    {
      std::vector<int> users(gpus);
      for (int rank = 0; rank < ranks; ++rank)
        ++users.at(GpuShare::of(rank, ranks, gpus).gpu);
      EXPECT_LE(std::ranges::max(users) - std::ranges::min(users), 1);
      for (int rank = 0; rank < ranks; ++rank)
        EXPECT_EQ(GpuShare::of(rank, ranks, gpus).ranks,
                  users[GpuShare::of(rank, ranks, gpus).gpu]);
    }
}

} // namespace
} // namespace isoindex::test
