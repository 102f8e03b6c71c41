// Chooses between the CPU and a GPU.
#pragma once

#include "Kernels/Cuda/Device.h"

#include <filesystem>
#include <optional>

namespace isoindex
{

/// Loads a build of Kernels/Cuda/Device.cu. Throws DeviceError.
std::unique_ptr<Device> openDevice(const std::filesystem::path& library, int rankOnNode,
                                   int ranksOnNode);

/// It opens the device when that is first wanted, and keeps it.
class Backend
{
public:
  enum class Choice : std::uint8_t
  {
    Auto,
    Cpu,
    Cuda
  };

  /// For the next query. Throws Error if CUDA is chosen and cannot be had.
  void choose(Choice choice, int rankOnNode, int ranksOnNode);

  /// Null for the CPU.
  Device* deviceFor(std::uint64_t cells);

  /// Throws Error if CUDA was chosen. Otherwise the CPU takes over for good.
  void giveUp(const DeviceError& error);

private:
  Device* open();

  Choice choice_ = Choice::Cpu;
  int rankOnNode_ = 0;
  int ranksOnNode_ = 1;
  std::unique_ptr<Device> device_;
  bool hasFailed_ = false;
};

} // namespace isoindex
