// The leaf cell that each sample of a brick's halo box stands for. A sample is named by its offset
// in that box, with x running fastest.
#pragma once

#include "Kernels/Amr/Neighbourhood.h"
#include "Kernels/Core/Sample.h"
#include "Kernels/Core/VectorGradient.h"

#include <optional>

namespace isoindex
{

/// The values of a packed block, whatever their type.
class BlockSamples
{
public:
  explicit BlockSamples(const GridView& block)
      : data_(block.data),
        read_(withScalarType(block.type,
                             []<typename T>(T) -> Read
                             {
                               return [](const void* data, std::uint32_t sample)
                               { return Sample::of(static_cast<const T*>(data)[sample]); };
                             }))
  {
  }

  Sample operator[](std::uint32_t sample) const { return read_(data_, sample); }

private:
  using Read = Sample (*)(const void*, std::uint32_t);

  const void* data_;
  Read read_;
};

/// It reuses its memory from one brick to the next.
class LeafMap
{
public:
  /// The level of a sample that is outside the data, under a finer cell, hidden or NaN.
  static constexpr std::uint8_t none = 255;

  /// The hierarchy must outlive the following calls.
  void assign(const Neighbourhood& around);

  // These take views that cover the halo box.
  void dropNan(const GridView& values);
  void dropHidden(const GridView& flags);

  int level() const { return level_; }
  const Box& halo() const { return halo_; }
  std::span<const std::uint8_t> levels() const { return levels_; }

  /// Whether every sample is a leaf of the brick's own level.
  bool isUniform() const { return isUniform_; }

  /// Zero along a flat axis.
  const std::array<std::uint32_t, 3>& strides() const { return strides_; }

  std::uint32_t sampleAt(const Index3& local) const
  {
    return static_cast<std::uint32_t>(local[0] + size_[0] * (local[1] + size_[1] * local[2]));
  }

  /// Counted from the halo's first sample.
  Index3 localOf(std::uint32_t sample) const
  {
    const auto row = static_cast<std::uint32_t>(sample * reciprocals_[0] >> reciprocalBits);
    const auto plane = static_cast<std::uint32_t>(row * reciprocals_[1] >> reciprocalBits);
    return {sample - row * size_[0], row - plane * size_[1], plane};
  }

  /// Corner `x + 2y + 4z` of the dual cell that starts at `first`.
  std::uint32_t cornerOf(std::uint32_t first, unsigned corner) const
  {
    return first + corners_[corner];
  }

  /// A hash of the leaf, which is the same from every brick.
  std::uint64_t idOf(std::uint32_t sample) const
  {
    const auto [x, y, z] = along(sample, &LeafOnAxis::hash);
    return x + y + z;
  }

  /// Where the leaf has its value: at its centre, or for a point field at its lowest node.
  Point positionOf(std::uint32_t sample) const { return along(sample, &LeafOnAxis::position); }

  /// The same in cells of the brick's level, counted from the halo's lowest node.
  Point offsetOf(std::uint32_t sample) const { return along(sample, &LeafOnAxis::offset); }

  /// The least-squares gradient from the leaves across a sample's faces. On a regular grid those
  /// are central differences. None if the sample is coarser than the brick, or lacks neighbours.
  std::optional<Point> gradientAt(std::uint32_t sample, const BlockSamples& values) const;

  /// The least-squares gradient over the corners of a dual cell. Zero if it has none.
  Point gradientOfCell(std::uint32_t first, const BlockSamples& values) const;

private:
  void paint(const Box& samples, std::uint8_t level);

  /// Division by a reciprocal is exact for the samples of any brick.
  static constexpr int reciprocalBits = 36;

  /// What a leaf's index along one axis decides. Tables of these save most of the arithmetic at the
  /// border points.
  struct LeafOnAxis
  {
    std::uint64_t hash = 0;
    double position = 0;
    double offset = 0;
  };

  void tabulate(int level);

  /// The sample must have a leaf.
  template <typename T>
  std::array<T, 3> along(std::uint32_t sample, T LeafOnAxis::*member) const
  {
    const auto [x, y, z] = localOf(sample);
    const LeafOnAxis* table = &tables_[tableStarts_[levels_[sample]]];
    return {table[x].*member, table[size_[0] + y].*member, table[size_[0] + size_[1] + z].*member};
  }

  const AmrHierarchy* hierarchy_ = nullptr;
  int level_ = 0;
  Box halo_;
  std::array<std::uint32_t, 3> size_{};
  std::array<std::uint32_t, 3> strides_{};
  std::array<std::uint32_t, 8> corners_{};
  Point spacing_{};
  double centre_ = 0; ///< Where in a cell its value lies, as a share of its width.
  bool isUniform_ = true;
  std::vector<std::uint8_t> levels_;
  std::array<std::uint64_t, 2> reciprocals_{}; ///< Of the sizes along x and y.
  std::vector<LeafOnAxis> tables_;             ///< By level, then axis, then sample.
  std::array<std::size_t, AmrLevels::most> tableStarts_{};
};

} // namespace isoindex
