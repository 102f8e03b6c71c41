#include "Readers/Outline/Statistics.h"

#include <iomanip>
#include <sstream>

namespace isoindex
{
namespace
{

std::string withCommas(std::uint64_t number)
{
  std::string text = std::to_string(number);
  for (std::ptrdiff_t place = std::ssize(text) - 3; place > 0; place -= 3)
    text.insert(text.begin() + place, ',');
  return text;
}

std::string sizeText(std::uint64_t bytes)
{
  constexpr std::array units{"KiB", "MiB", "GiB", "TiB"};
  double size = static_cast<double>(bytes) / 1024;
  std::size_t unit = 0;
  for (; size >= 1024 && unit + 1 < units.size(); ++unit)
    size /= 1024;
  std::ostringstream text;
  text << std::fixed << std::setprecision(1) << size << " " << units[unit];
  return text.str();
}

std::string kindOf(const Manifest& manifest, const std::vector<Part>& parts)
{
  if (parts.size() != 1)
    return withCommas(parts.size()) + " blocks";
  constexpr std::array kinds{"Image", "Rectilinear Grid", "Curvilinear Grid", "Unstructured Grid"};
  const Grid& grid = manifest.grids[parts[0].grid];
  if (grid.isAmr())
    return "AMR, " + withCommas(grid.amr.boxes) + " boxes on " +
           std::to_string(grid.amr.levels.ratios.size()) + " levels";
  std::string text =
      parts[0].isPolyData ? "Polygonal Mesh" : kinds.at(static_cast<std::size_t>(grid.kind));
  for (int axis = 0; !grid.isMesh() && axis < 3; ++axis)
    text.append(axis == 0 ? ", " : " x ").append(std::to_string(grid.image.dimensions[axis]));
  return text;
}

} // namespace

std::array<std::string, 4> statisticsOf(const Store& store, std::size_t step)
{
  const Manifest& manifest = store.manifest();
  const auto content = store.step(step);
  std::uint64_t cells = 0;
  std::uint64_t points = 0;
  std::uint64_t values = 0;
  for (const Part& part : content->parts)
  {
    const Grid& grid = manifest.grids[part.grid];
    const Box samples{{}, grid.image.dimensions};
    const std::uint64_t ownCells = grid.isMesh()  ? grid.mesh.cells
                                   : grid.isAmr() ? grid.amr.cells
                                                  : samples.cells().count();
    const std::uint64_t ownPoints = grid.isMesh()  ? grid.mesh.points
                                    : grid.isAmr() ? grid.amr.points
                                                   : samples.count();
    cells += ownCells;
    points += ownPoints;
    for (const Field& field : manifest.fieldsOf(part))
      values += (field.atCells() ? ownCells : ownPoints) * field.components * byteSize(field.type);
  }
  std::uint64_t onDisk = 0;
  for (const FileRecord& file : manifest.files)
    onDisk += file.size;
  return {"Index of " + kindOf(manifest, content->parts), withCommas(cells), withCommas(points),
          sizeText(values) + " of values a step, not loaded\n" + sizeText(onDisk) + " on disk"};
}

} // namespace isoindex
