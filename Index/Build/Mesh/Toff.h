// Reads a Toff file (Chiang and Silva 1997, section 3.2) as a stream. docs/meshes.md has the
// syntax.
#pragma once

#include "Index/Input/Input.h"
#include "Kernels/Core/Progress.h"

#include <filesystem>

namespace isoindex
{

/// The field that a Toff file's scalars become.
inline Field toffField()
{
  return {"scalars", ScalarType::Float64};
}

/// Receives the file in chunks: all vertices, and then all tetrahedra.
struct ToffVisitor
{
  std::function<void(std::span<const std::array<double, 4>>)> vertices; ///< x, y, z and the scalar.
  std::function<void(std::span<const std::array<std::int64_t, 4>>)> tetrahedra;
};

/// Throws Error, which names the file and the line.
void readToff(const std::filesystem::path& path, const ToffVisitor& visitor,
              const Progress& progress);

class SpooledMesh;

/// Fill values become NaN.
void spoolToff(const std::filesystem::path& path, std::span<const double> fillValues,
               SpooledMesh& mesh, const Progress& progress);

} // namespace isoindex
