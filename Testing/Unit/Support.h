// What several tests need: a folder of their own, seeded numbers, and small indexes.
#pragma once

#include "Index/Build/IndexBuilder.h"
#include "Kernels/Core/Surface.h"

#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include <cmath>
#include <fstream>
#include <map>
#include <random>

namespace isoindex::test
{

namespace fs = std::filesystem;

constexpr double infinity = std::numeric_limits<double>::infinity();

/// A size that a test takes to show how something grows. Under sanitizers that would take minutes.
template <typename T>
constexpr T scaled(T size)
{
#ifdef ISOINDEX_SANITIZED
  return size / 10;
#else
  return size;
#endif
}

class Folder
{
public:
  Folder()
  {
    std::string name = (fs::temp_directory_path() / "isoindex-test-XXXXXX").string();
    if (mkdtemp(name.data()) == nullptr)
      throw std::runtime_error("no temporary folder");
    path_ = name;
  }
  Folder(const Folder&) = delete;
  Folder& operator=(const Folder&) = delete;
  ~Folder()
  {
    std::error_code ignored;
    fs::remove_all(path_, ignored);
  }

  fs::path operator/(const std::string& name) const { return path_ / name; }

private:
  fs::path path_;
};

/// Within a property: from `least` to `most`, evenly at every size.
inline std::int64_t pick(std::int64_t least, std::int64_t most)
{
  return *rc::gen::resize(rc::kNominalSize, rc::gen::inRange(least, most + 1));
}

inline std::mt19937_64 pickRandom()
{
  return std::mt19937_64(pick(0, 1 << 30));
}

inline FieldInput fieldF(ScalarType type)
{
  return FieldInput({"f", type});
}

template <typename T>
struct Volume
{
  template <typename Function>
  Volume(const Index3& size, Function&& valueAt) : box{{}, size}
  {
    forEachIndex(box, [&](const Index3& at) { samples.push_back(static_cast<T>(valueAt(at))); });
  }

  GridView view() const { return GridView::packed(scalarTypeOf<T>(), samples.data(), box); }
  T operator[](const Index3& at) const { return *view().template at<T>(at); }

  StepInput step(std::optional<double> time = std::nullopt) const
  {
    PartInput part;
    part.shape.image.dimensions = box.end;
    part.fields = {fieldF(scalarTypeOf<T>())};
    part.pull = [this](const Box&)
    {
      Slab slab;
      slab.fields.emplace_back(1, view());
      return slab;
    };
    part.bytesPerSample = sizeof(T);
    StepInput step;
    step.time = time;
    step.parts.push_back(part);
    return step;
  }

  Box box;
  std::vector<T> samples;
};

inline Volume<float> waves(const Index3& size, double phase = 0)
{
  return {size, [&](const Index3& at)
          {
            return std::sin(0.3 * static_cast<double>(at[0]) + phase) +
                   std::cos(0.2 * static_cast<double>(at[1] + 2 * at[2]));
          }};
}

template <typename Data>
void build(const fs::path& path, const Data& data, const BuildOptions& options = {})
{
  IndexBuilder builder(path, options);
  builder.addStep(data.step());
  builder.commit();
}

inline std::string bytesOf(const Surface& surface)
{
  std::string bytes;
  const auto add = [&](const SurfaceArray& array, std::int64_t tuples)
  { bytes.append(array.buffer.as<char>(), array.bytesOf(tuples)); };
  for (const SurfaceArray* array :
       {&surface.points, &surface.normals, &surface.gradients, &surface.scalars, &surface.keys})
    add(*array, surface.pointCount);
  for (const SurfaceArray& array : surface.carried)
    add(array, surface.pointCount);
  add(surface.triangles().connectivity, 3 * surface.triangles().count);
  add(surface.triangles().offsets, surface.triangles().count);
  return bytes;
}

inline std::string readFile(const fs::path& path)
{
  std::ifstream file(path, std::ios::binary);
  return {std::istreambuf_iterator<char>(file), {}};
}

inline void writeFile(const fs::path& path, const std::string& content)
{
  std::ofstream(path, std::ios::binary) << content;
}

inline std::map<std::string, std::string> contentsOf(const fs::path& directory)
{
  std::map<std::string, std::string> contents;
  for (const fs::directory_entry& entry : fs::directory_iterator(directory))
    contents[entry.path().filename().string()] = readFile(entry.path());
  return contents;
}

} // namespace isoindex::test
