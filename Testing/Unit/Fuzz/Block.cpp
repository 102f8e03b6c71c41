// Any bytes as an encoded block, as samples to encode, and as the cells of a mesh's meta-cell.

#include "Index/Store/BlockCodec.h"
#include "Index/Store/TiledBlock.h"
#include "Index/Store/Topology.h"
#include "Kernels/Mesh/ContourMesh.h"
#include "Kernels/Mesh/MeshScan.h"
#include "Testing/Unit/Fuzz/Fuzzing.h"

#ifdef ISOINDEX_FUZZ_VTK
#include "Readers/Convert/VtkCellCode.h"
#endif

using namespace isoindex;

namespace
{

constexpr std::size_t headerSize = 4;

BlockShape shapeOf(const std::uint8_t* header)
{
  return {{1 + header[0] % 40, 1 + header[1] % 20, 1 + header[2] % 8},
          std::size_t{1} << header[3] % 4};
}

std::vector<std::byte> encoded(const std::uint8_t* header, const std::vector<std::byte>& samples)
{
  std::vector<std::byte> scratch;
  std::vector<std::byte> bytes;
  encodeBlock(shapeOf(header), samples.data(), static_cast<Compression>(header[3] / 4 % 4), scratch,
              bytes);
  return bytes;
}

void roundTrip(const std::uint8_t* header, std::span<const std::byte> content)
{
  std::vector<std::byte> samples(shapeOf(header).bytes());
  std::copy_n(content.begin(), std::min(content.size(), samples.size()), samples.begin());
  std::vector<std::byte> decoded(samples.size());
  decodeBlock(shapeOf(header), encoded(header, samples), decoded.data());
  if (decoded != samples)
    std::abort();
}

/// As the tiles of one bin, and as the directory of a tiled block.
void readAsTiled(const std::uint8_t* header, std::span<const std::byte> content)
{
  const TileLayout layout({9, 9, 1 + header[0] % 12}, static_cast<ScalarType>(header[3] % 10));
  if (header[1] % 2 == 0 && content.size() >= layout.directoryBytes())
    return TileDirectory::parse(layout, content,
                                std::vector<std::byte>(TileDirectory::bytesFor(layout)).data());
  const std::array<std::uint32_t, 2> starts{0, 8};
  std::vector<std::byte> samples(layout.arrayBytes());
  std::vector<std::byte> packed(1 + content.size(), std::byte{3});
  std::ranges::copy(content, packed.begin() + 1);
  decodeTiles(layout.placesOf(starts), packed, samples.data());
}

void contourAsCells(const std::uint8_t* header, std::span<const std::byte> content)
{
  std::vector<std::uint16_t> words(content.size() / 2);
  const MetaCellSizes sizes{27, header[0], static_cast<std::uint32_t>(words.size())};
  if (!sizes.isValid())
    return;
  std::memcpy(words.data(), content.data(), 2 * words.size());
  static std::mt19937_64 random(1);
  static const test::Tetrahedra lattice({3, 3, 3}, random);
  MeshSource mesh = lattice.source();
  mesh.chunk = [&](std::size_t) { return CellChunk{0, cellsOfTopology(sizes, words.data())}; };
  MeshPatch whole;
  whole.pointCount = sizes.points;
  whole.values = {ScalarType::Float32, lattice.values.data()};
  for (int axis = 0; axis < 3; ++axis)
    whole.coordinates[axis] = {ScalarType::Float64, &lattice.points[0][axis], 3};
  MeshScan source(mesh, whole, false);
#ifdef ISOINDEX_FUZZ_VTK
  const CellCases cases(makeVtkCellCode);
#else
  const CellCases cases;
#endif
  contourMesh(source, {{1.0}, true, false, false, false, ScalarType::Float32, {}, {}}, cases);
}

} // namespace

extern "C" int LLVMFuzzerInitialize(int* count, char*** words)
{
  std::vector<std::string> seeds;
  const auto add =
      [&](const std::array<std::uint8_t, headerSize>& header, std::span<const std::byte> content)
  {
    seeds.push_back(std::string(header.begin(), header.end()) +
                    std::string(reinterpret_cast<const char*>(content.data()), content.size()));
  };
  for (std::uint8_t kind = 0; kind < 16; ++kind)
  {
    const std::array<std::uint8_t, headerSize> header{18, 6, 4, kind};
    std::vector<std::byte> samples(shapeOf(header.data()).bytes());
    for (std::size_t at = 0; at < samples.size(); at += 8)
      samples[at] = static_cast<std::byte>(at * at / 900);
    add(header, encoded(header.data(), samples));
  }
  const std::array<std::uint16_t, 21> cells{2, 10, 4, 0, 1, 12, 8, 0, 1,  0, 1,
                                            2, 3,  4, 5, 6, 7,  8, 9, 10, 11};
  add({2}, std::as_bytes(std::span(cells)));
  const std::array<std::uint16_t, 26> polyhedron{1, 42, 4, 17, 1, 0, 1, 2, 3, 4, 3, 0, 1,
                                                 2, 3,  0, 1,  3, 3, 0, 2, 3, 3, 1, 2, 3};
  add({1}, std::as_bytes(std::span(polyhedron)));
  test::plantSeeds(*count, *words, seeds);
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size)
{
  if (size < headerSize)
    return 0;
  const auto content = std::as_bytes(std::span(data, size)).subspan(headerSize);
  roundTrip(data, content);
  try
  {
    std::vector<std::byte> samples(shapeOf(data).bytes());
    decodeBlock(shapeOf(data), content, samples.data());
  }
  catch (const CorruptData&)
  {
  }
  try
  {
    readAsTiled(data, content);
  }
  catch (const CorruptData&)
  {
  }
  try
  {
    contourAsCells(data, content);
  }
  catch (const CorruptData&)
  {
  }
  catch (const BadMesh&)
  {
  }
  return 0;
}
