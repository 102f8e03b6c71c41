// The device library. nvcc builds it for a GPU, and the tests build it on Thrust's TBB system.
#include "Kernels/Cuda/BrickPasses.h"
#include "Kernels/Cuda/PatchPasses.h"

#include <thrust/system/system_error.h>

#include <optional>

namespace isoindex::device
{

class ThrustQueue final : public DeviceQueue
{
public:
  /// That GPU must be the current one.
  explicit ThrustQueue(int gpu) : gpu_(gpu) {}

  std::byte* stage(std::size_t bytes) override
  {
    const GpuScope scope(gpu_);
    space_.stream.wait(); // An earlier query may have ended before its last upload finished.
    space_.pinned.reset();
    space_.onDevice.reset();
    staged_ = {space_.pinned.make<std::byte>(bytes), bytes};
    uploaded_ = space_.onDevice.make<std::byte>(bytes);
    return staged_.data();
  }

  void upload() override
  {
    const GpuScope scope(gpu_);
    space_.stream.copy(uploaded_, staged_.data(), staged_.size());
  }

  BrickCounts countBricks(const StagedBricks& bricks) override
  {
    counted_.emplace(BrickPasses{bricks, uploaded_});
    return run([&] { return device::countBricks(space_, counted_.value()); });
  }

  BrickResults emitBricks(std::span<const SeamIds> seams, const BrickOrder& order) override
  {
    return run([&] { return device::emitBricks(space_, counted_.value(), seams, order); });
  }

  PatchResults cutPatches(const StagedPatches& patches) override
  {
    return run([&] { return device::cutPatches(space_, {patches, uploaded_}); });
  }

private:
  template <typename Passes>
  std::invoke_result_t<Passes> run(Passes passes)
  {
    const GpuScope scope(gpu_);
    try
    {
      return passes();
    }
    catch (const thrust::system_error& error)
    {
      throw DeviceError(error.what());
    }
  }

  int gpu_;
  Workspace space_;
  std::span<std::byte> staged_;
  std::byte* uploaded_ = nullptr;
  std::optional<BrickPasses> counted_;
};

class ThrustDevice final : public Device
{
public:
  /// The share's GPU must be the current one.
  explicit ThrustDevice(const GpuShare& share)
      : gpu_(share.gpu), name_(nameOfGpu(share.gpu)),
        memory_(freeMemory() / share.ranks), queues_{ThrustQueue(share.gpu), ThrustQueue(share.gpu)}
  {
  }

  const char* name() const override { return name_.c_str(); }
  std::size_t memory() const override { return memory_; }
  DeviceQueue& queue(std::size_t number) override { return queues_[number]; }

  std::shared_ptr<std::byte> allocate(std::size_t bytes) override
  {
    const GpuScope scope(gpu_);
    return std::static_pointer_cast<std::byte>(device::allocate(bytes, false));
  }

private:
  int gpu_;
  std::string name_;
  std::size_t memory_;
  std::array<ThrustQueue, 2> queues_;
};

} // namespace isoindex::device

void isoindex::isoindexOpenDevice(int rankOnNode, int ranksOnNode, std::unique_ptr<Device>* device)
{
  const GpuShare share = GpuShare::of(rankOnNode, ranksOnNode, device::gpuCount());
  const device::GpuScope scope(share.gpu);
  *device = std::make_unique<device::ThrustDevice>(share);
}
