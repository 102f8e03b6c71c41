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

/// It opens the device on first use, and keeps it open.
class Backend
{
public:
  enum class Choice : std::uint8_t
  {
    Auto,
    Cpu,
    Cuda
  };

  /// Selects the back end for the next query. Auto means the CPU, because no measurement shows a
  /// GPU to be quicker. Throws Error if CUDA is chosen but is not available.
  void choose(Choice choice, int rankOnNode, int ranksOnNode);

  /// Null for the CPU.
  Device* device() const { return device_.get(); }

  /// Closes the device, and throws Error.
  [[noreturn]] void closeAndThrow(const DeviceError& error);

private:
  std::unique_ptr<Device> device_;
};

} // namespace isoindex
