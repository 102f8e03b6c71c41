#include "Index/Query/Kernel/Backend.h"

#include "Index/Store/Error.h"

#include <dlfcn.h>

namespace isoindex
{
namespace
{

std::filesystem::path deviceLibrary()
{
  if (const char* chosen = std::getenv("ISOINDEX_DEVICE_LIBRARY");
      chosen != nullptr && *chosen != '\0')
    return chosen;
  Dl_info plugin{};
  dladdr(reinterpret_cast<const void*>(&deviceLibrary), &plugin);
  std::error_code ignored;
  return std::filesystem::canonical(plugin.dli_fname, ignored).parent_path().parent_path() /
         "libIsoIndexCuda.so";
}

} // namespace

std::unique_ptr<Device> openDevice(const std::filesystem::path& library, int rankOnNode,
                                   int ranksOnNode)
{
  if (std::error_code ignored; !exists(library, ignored))
    throw DeviceError("this IsoIndex was built without CUDA, and has no " + library.string());
  // It stays loaded, because CUDA's runtime does not survive being unloaded.
  void* const handle = dlopen(library.c_str(), RTLD_NOW | RTLD_LOCAL);
  void* const entry = handle != nullptr ? dlsym(handle, "isoindexOpenDevice") : nullptr;
  if (entry == nullptr)
    throw DeviceError(dlerror());
  std::unique_ptr<Device> device;
  reinterpret_cast<decltype(&isoindexOpenDevice)>(entry)(rankOnNode, ranksOnNode, &device);
  return device;
}

void Backend::choose(Choice choice, int rankOnNode, int ranksOnNode)
{
  try
  {
    if (choice != Choice::Cuda)
      device_.reset();
    else if (!device_)
      device_ = openDevice(deviceLibrary(), rankOnNode, ranksOnNode);
  }
  catch (const DeviceError& error)
  {
    closeAndThrow(error);
  }
}

void Backend::closeAndThrow(const DeviceError& error)
{
  device_.reset();
  throw Error(std::string("Backend=CUDA cannot be used (") + error.what() +
              "). Choose Auto or CPU.");
}

} // namespace isoindex
