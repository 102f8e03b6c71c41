// What the fuzzers share. Each makes its own seeds, and may throw only what its parser documents.
#pragma once

#include "Index/Store/Error.h"
#include "Testing/Unit/Tetrahedra.h"

namespace isoindex::test
{

/// Into the corpus, which is the first argument that is a directory.
inline void plantSeeds(int count, char** words, const std::vector<std::string>& seeds)
{
  const auto* corpus = std::find_if(words + 1, words + count,
                                    [](const char* word) { return fs::is_directory(word); });
  for (std::size_t number = 0; corpus != words + count && number < seeds.size(); ++number)
    writeFile(fs::path(*corpus) / ("seed" + std::to_string(number)), seeds[number]);
}

/// A grid and a mesh of three steps, with each structure.
inline std::vector<fs::path> buildSamples(const Folder& folder)
{
  std::mt19937_64 random(1);
  Tetrahedra mesh({5, 5, 5}, random);
  std::vector<fs::path> paths;
  for (int number = 0; number < 8; ++number)
  {
    paths.push_back(folder / std::to_string(number));
    IndexBuilder builder(paths.back(), {{static_cast<Structure>(1 + number % 4), 2}});
    builder.recordSources({{"/source", 1, 2}});
    for (int step = 0; step < 3; ++step)
    {
      std::ranges::shuffle(mesh.values, random);
      builder.addStep(number < 4 ? waves({15, 13, 11}, step).step(step) : mesh.step(step));
    }
    builder.commit();
  }
  return paths;
}

} // namespace isoindex::test
