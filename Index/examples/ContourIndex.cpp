// Lists what an index holds, or writes one of its isosurfaces as a Wavefront OBJ file.
//
//   contour-index INDEX
//   contour-index INDEX FIELD ISOVALUE STEP OUTPUT.obj
#include <isoindex/isoindex.h>

#include <fstream>
#include <iostream>

namespace
{

void list(const isoindex::Index& index)
{
  const std::vector<double> times = index.times();
  for (std::size_t step = 0; step < index.stepCount(); ++step)
  {
    std::cout << "step " << step;
    if (!times.empty())
      std::cout << " at time " << times[step];
    for (const isoindex::FieldInfo& field : index.fields(step))
      std::cout << ", " << field.name << " from " << field.range[0] << " to " << field.range[1];
    std::cout << '\n';
  }
}

template <typename T>
void writeTriples(std::ostream& file, const char* keyword, std::span<const T> numbers, T shift = 0)
{
  for (std::size_t i = 0; i < numbers.size(); i += 3)
    file << keyword << ' ' << numbers[i] + shift << ' ' << numbers[i + 1] + shift << ' '
         << numbers[i + 2] + shift << '\n';
}

void writeObj(const isoindex::Isosurface& surface, const std::string& path)
{
  std::ofstream file(path);
  file.precision(17);
  if (const isoindex::Array points = surface.points(); points.type == isoindex::DataType::Float32)
    writeTriples(file, "v", points.as<float>());
  else
    writeTriples(file, "v", points.as<double>());
  writeTriples(file, "f", surface.triangles(), std::int64_t{1}); // OBJ counts points from one.
  if (!file.flush())
    throw std::runtime_error(path + " cannot be written.");
}

} // namespace

int main(int argc, char** argv)
try
{
  if (argc != 2 && argc != 6)
  {
    std::cerr << "usage: contour-index INDEX [FIELD ISOVALUE STEP OUTPUT.obj]\n";
    return 2;
  }
  const isoindex::Index index(argv[1]);
  if (argc == 2)
  {
    list(index);
    return 0;
  }
  const isoindex::Isosurface surface = index.contour({.field = argv[2],
                                                      .isovalues = {std::stod(argv[3])},
                                                      .step = std::stoul(argv[4]),
                                                      .normals = false,
                                                      .carriedFields = std::vector<std::string>()});
  writeObj(surface, argv[5]);
  std::cout << surface.triangleCount() << " triangles, from " << surface.statistics().bytesRead
            << " bytes\n";
  return 0;
}
catch (const std::exception& error)
{
  std::cerr << error.what() << '\n';
  return 1;
}
