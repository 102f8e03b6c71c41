// Any bytes as a Toff file.
#include "Index/Build/Mesh/Toff.h"
#include "Testing/Unit/Fuzz/Fuzzing.h"

#include <sys/mman.h>

using namespace isoindex;

extern "C" int LLVMFuzzerInitialize(int* count, char*** words)
{
  test::plantSeeds(*count, *words,
                   {"\xef\xbb\xbfTOFF # a\r\n4 1\n0 0 0 1.5D+02\n1,0\t0 1.0-102\n\n0 1 0 nan\n0 0 "
                    "1 +3\n4 0 1 2 3\n"});
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::byte* data, std::size_t size)
{
  static const std::string path = "/proc/self/fd/" + std::to_string(memfd_create("toff", 0));
  test::writeFile(path, {reinterpret_cast<const char*>(data), size});
  std::int64_t vertices = 0;
  const auto requireKnown = [&](std::span<const std::array<std::int64_t, 4>> cells)
  {
    for (const auto& cell : cells)
      if (std::ranges::min(cell) < 0 || std::ranges::max(cell) >= vertices)
        std::abort();
  };
  try
  {
    readToff(path, {[&](auto some) { vertices += std::ssize(some); }, requireKnown}, [](double) {});
  }
  catch (const Error& error)
  {
    if (!std::string_view(error.what()).starts_with(path + ", line "))
      std::abort();
  }
  return 0;
}
