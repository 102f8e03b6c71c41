// The host's interface to a GPU. The implementation is a separate library, so the plugin needs
// neither a toolkit nor a driver.
//
// A batch is one block of pinned memory, whose parts are addressed by their offsets.
#pragma once

#include "Kernels/Cuda/ResidentBlocks.h"
#include "Kernels/Grid/PlacePoints.h"

#include <memory>
#include <stdexcept>

namespace isoindex
{

struct DeviceError : std::runtime_error
{
  using std::runtime_error::runtime_error;
};

/// Samples over a brick and its halo. A stride is zero where they do not vary.
struct StagedView
{
  std::size_t offset = 0;
  std::array<int, 3> strides{};
};

/// The values of a brick whose tiles stay on the device, and the tiles that this batch adds.
struct StagedTiles
{
  /// The side of the brick's isovalue that a bin's samples are on.
  enum Side : std::uint8_t
  {
    outside,
    inside,
    either
  };

  std::byte* samples = nullptr; ///< On the device. Null if the values are in the batch.
  std::uint8_t* binOfTile = nullptr;
  std::array<int, 3> counts{};
  std::size_t sides = 0;

  bool addsBins = false;
  std::size_t addedBins = 0; ///< All of `binOfTile`.
  std::uint32_t addedCount = 0;
  std::size_t addedStarts = 0; ///< UInt32.
  std::size_t addedSamples = 0;
};

/// A brick at one isovalue. Indices count from the first sample of its halo.
struct StagedBrick
{
  Index3 haloBegin{};
  std::array<int, 3> size{};
  std::array<int, 3> cornersBegin{};
  std::array<int, 3> cornersEnd{};
  double isovalue = 0;
  StagedView values;
  StagedView hidden;
  std::array<StagedView, 3> coordinates;
  StagedTiles tiles;
};

struct StagedBricks
{
  ImageTransform transform;
  std::size_t bricks = 0;    ///< `StagedBrick`.
  std::size_t cases = 0;     ///< `CaseTable::Case`.
  std::size_t triangles = 0; ///< `CaseTable::Corners`.
  std::uint32_t count = 0;
  std::uint32_t samplesEach = 0; ///< The size of the largest brick.
  ScalarType valueType = ScalarType::Float32;
  ScalarType coordinateType = ScalarType::Float32;
  bool isCurved = false;
  std::uint32_t tilesEach = 0; ///< The tiles of the largest brick that adds any.
  std::uint32_t sampleBytes = 0;
};

/// Each list has a last entry with the total.
struct BrickCounts
{
  const std::uint32_t* firstEdgeOfSeam = nullptr; ///< By brick, then by seam.
  const std::uint32_t* firstTriangle = nullptr;
};

struct SeamIds
{
  std::int64_t first = 0;
  bool isOwned = false;
};

struct BrickOrder
{
  std::int64_t firstPoint = 0;
  std::int64_t pointCount = 0; ///< The points on the seams that the batch owns.
  bool doublePoints = false;
  bool wideIds = false;
  bool normals = false;
  bool gradients = false;
  bool edges = false; ///< With their weights.
  bool cells = false;
};

/// In the layout of a `Surface`. Arrays that were not requested are null.
struct BrickResults
{
  std::byte* points = nullptr;
  std::array<float, 3>* normals = nullptr;
  std::array<float, 3>* gradients = nullptr;
  std::uint32_t* edges = nullptr;
  double* weights = nullptr;
  std::byte* connectivity = nullptr;
  std::uint32_t* cells = nullptr; ///< As `BrickTriangles` takes them.
};

/// Linear volume cells of one type.
struct StagedRun
{
  std::uint32_t firstCell = 0;
  std::uint32_t firstId = 0;
  std::uint32_t nodes = 0;
  std::uint8_t type = 0;
  std::size_t cases = 0; ///< `CellCase`.
};

/// The points and cells of all patches are numbered consecutively. No two patches share a point.
struct StagedPatches
{
  /// An edge's key has the isovalue's number, the inside point and the outside one.
  static constexpr int pointBits = 24;

  std::size_t runs = 0;       ///< `StagedRun`.
  std::size_t firstCells = 0; ///< UInt32, for each patch and the end.
  std::size_t ids = 0;        ///< UInt32.
  std::size_t ghostFlags = 0;
  std::size_t isovalues = 0; ///< Ascending.
  std::size_t values = 0;
  std::array<std::size_t, 3> coordinates{};
  std::uint32_t runCount = 0;
  std::uint32_t patchCount = 0;
  std::uint32_t cellCount = 0;
  std::uint32_t pointCount = 0;
  std::uint32_t isovalueCount = 0;
  ScalarType valueType = ScalarType::Float32;
  ScalarType coordinateType = ScalarType::Float32;
  bool normals = false;
};

/// The patches' results, concatenated, in the layout of a `Fragment`.
struct PatchResults
{
  struct Start
  {
    std::uint32_t point = 0;
    std::uint32_t triangle = 0;
  };

  Start* starts = nullptr; ///< For each patch and the end.
  std::uint64_t* keys = nullptr;
  double* weights = nullptr;
  Point* positions = nullptr;
  std::array<float, 3>* normalSums = nullptr;
  std::uint32_t* corners = nullptr;
  std::uint32_t* cells = nullptr;
};

/// A stream with its buffers, for one thread at a time. Results are in pinned memory, and stay
/// valid until the next batch is staged. All members throw DeviceError.
class DeviceQueue
{
public:
  DeviceQueue() = default;
  DeviceQueue(const DeviceQueue&) = delete;
  DeviceQueue& operator=(const DeviceQueue&) = delete;
  virtual ~DeviceQueue() = default;

  /// Returns memory for the next batch.
  virtual std::byte* stage(std::size_t bytes) = 0;
  /// Starts copying the batch to the device, without waiting.
  virtual void upload() = 0;

  virtual BrickCounts countBricks(const StagedBricks& bricks) = 0;
  /// For the bricks that were just counted.
  virtual BrickResults emitBricks(std::span<const SeamIds> seams, const BrickOrder& order) = 0;
  virtual PatchResults cutPatches(const StagedPatches& patches) = 0;
};

class Device
{
public:
  Device() = default;
  Device(const Device&) = delete;
  Device& operator=(const Device&) = delete;
  virtual ~Device() = default;

  virtual const char* name() const = 0;

  /// This rank's share of the memory that was free when the device was opened.
  virtual std::size_t memory() const = 0;

  /// There are two queues. They keep their memory from one query to the next.
  virtual DeviceQueue& queue(std::size_t number) = 0;

  virtual std::shared_ptr<std::byte> allocate(std::size_t bytes) = 0;

  ResidentBlocks resident;
};

/// Assigns a node's GPUs to its ranks, round robin.
struct GpuShare
{
  int gpu = 0;
  int ranks = 1; ///< The number of ranks that use this GPU.

  static GpuShare of(int rankOnNode, int ranksOnNode, int gpus)
  {
    const int gpu = rankOnNode % gpus;
    return {gpu, (ranksOnNode - gpu + gpus - 1) / gpus};
  }
};

/// The library's one export. Throws DeviceError.
extern "C" [[gnu::visibility("default")]] void isoindexOpenDevice(int rankOnNode, int ranksOnNode,
                                                                  std::unique_ptr<Device>* device);

} // namespace isoindex
