// IsoIndex: exact isosurfaces of large data, from an index on disk or from arrays in memory.
//
//   isoindex::Index index("run.isoindex");
//   const auto surface = index.contour({.field = "density", .isovalues = {0.3}});
//   std::cout << surface.triangleCount();
//
// It needs C++20. In CMake, use find_package(IsoIndex) and link IsoIndex::Index. Calls throw Error,
// or std::bad_alloc. docs/library.md is the guide.
#pragma once

#include <isoindex/types.h>

#include <array>
#include <cstddef>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <ranges>
#include <span>
#include <string>
#include <variant>
#include <vector>

namespace isoindex
{

// Arrays

enum class DataType : std::uint8_t
{
  Int8,
  UInt8,
  Int16,
  UInt16,
  Int32,
  UInt32,
  Int64,
  UInt64,
  Float32,
  Float64
};

template <typename T>
constexpr DataType dataTypeOf()
{
  static_assert(std::is_arithmetic_v<T> && sizeof(T) <= 8, "values are integers, float or double");
  if constexpr (std::is_floating_point_v<T>)
    return sizeof(T) == 4 ? DataType::Float32 : DataType::Float64;
  else if constexpr (sizeof(T) == 1)
    return std::is_signed_v<T> ? DataType::Int8 : DataType::UInt8;
  else if constexpr (sizeof(T) == 2)
    return std::is_signed_v<T> ? DataType::Int16 : DataType::UInt16;
  else if constexpr (sizeof(T) == 4)
    return std::is_signed_v<T> ? DataType::Int32 : DataType::UInt32;
  else
    return std::is_signed_v<T> ? DataType::Int64 : DataType::UInt64;
}

/// A view of contiguous numbers, which it does not own. The components of a tuple are adjacent.
struct Array
{
  Array() = default;

  /// `size` counts numbers, not tuples.
  Array(DataType type, const void* data, std::size_t size, int components = 1)
      : type(type), data(data), size(size), components(components)
  {
  }

  /// From a std::vector, a std::span or the like.
  template <typename Values, typename = std::enable_if_t<std::ranges::contiguous_range<Values> &&
                                                         std::ranges::borrowed_range<Values>>>
  Array(Values&& values, int components = 1) // NOLINT(bugprone-forwarding-reference-overload)
      : Array(dataTypeOf<std::ranges::range_value_t<Values>>(), std::ranges::data(values),
              std::ranges::size(values), components)
  {
  }

  /// The numbers. Throws Error unless `T` is their type.
  template <typename T>
  std::span<const T> as() const
  {
    if (size > 0 && dataTypeOf<T>() != type)
      throw Error("Array::as was asked for another type than the array has. See Array::type.");
    return {static_cast<const T*>(data), size};
  }

  DataType type = DataType::Float32;
  const void* data = nullptr;
  std::size_t size = 0;
  int components = 1;
};

struct FieldArray
{
  std::string name;
  Array values;
  Association association = Association::Points;
};

// Data in memory
//
// A structured grid's arrays have x running fastest. Its `dimensions` count points, and a cell
// field has one tuple fewer along each axis. `first` is the index of the first point in the whole
// grid, for a rank that holds only a part.

/// The point with index i lies at `origin + direction * (spacing * (first + i))`.
struct ImageGrid
{
  std::array<std::int64_t, 3> dimensions{};
  std::array<double, 3> origin{};
  std::array<double, 3> spacing{1, 1, 1};
  std::array<double, 9> direction{1, 0, 0, 0, 1, 0, 0, 0, 1}; ///< A matrix, row by row.
  std::array<std::int64_t, 3> first{};
};

struct RectilinearGrid
{
  std::array<std::vector<double>, 3> axes{}; ///< The points' coordinates along x, y and z.
  std::array<std::int64_t, 3> first{};
};

struct CurvilinearGrid
{
  std::array<std::int64_t, 3> dimensions{};
  Array points{}; ///< x, y and z for each point, as float or double.
  std::array<std::int64_t, 3> first{};
};

/// Linear cells with VTK's type numbers and order of nodes: line 3, triangle 5, pixel 8, quad 9,
/// tetrahedron 10, voxel 11, hexahedron 12, wedge 13 and pyramid 14.
struct UnstructuredMesh
{
  Array points{}; ///< x, y and z for each point, as float or double.
  std::span<const std::uint8_t> cellTypes{};
  std::span<const std::int64_t> connectivity{}; ///< The point ids of one cell after the other.
};

/// It owns no values. They must stay unchanged during the call that takes it. NaN means no data.
struct Dataset
{
  std::variant<ImageGrid, RectilinearGrid, CurvilinearGrid, UnstructuredMesh> grid{};
  std::vector<FieldArray> fields{};
};

// Contouring

struct ContourRequest
{
  /// A scalar, a component such as "velocity_X", or a vector, which means its magnitude. A cell
  /// field is averaged to the points first.
  std::string field{};

  /// A value counts as inside if it is at least the isovalue.
  std::vector<double> isovalues{};

  std::size_t step = 0; ///< Of an index.

  /// Chooses between a point field and a cell field of the same name.
  Association association = Association::Points;

  bool normals = true;
  bool gradients = false;

  /// The other numeric fields to put on the surface. By default all, each of which must be read.
  std::optional<std::vector<std::string>> carriedFields{};

  /// The least and the greatest x, then y, then z. Only cells that meet this box are contoured.
  std::optional<std::array<double, 6>> region{};

  int threads = 0; ///< Zero means all that the process may use.

  /// Called on the caller's thread with the share that is done. An exception from it cancels the
  /// call, and reaches the caller.
  std::function<void(double)> progress{};

  int stride = 1; ///< Contours every nth sample of a structured grid, counted from its first.

  bool doublePoints = false;    ///< Whatever the type of the data's coordinates.
  bool dropsDegenerate = false; ///< Removes the triangles without area, and opens no hole.
  bool globalIds = false;       ///< Adds the point field "GlobalPointIds".

  /// Of an index: make only this one of several pieces, for a surface that is larger than memory.
  int piece = 0;
  int pieceCount = 1;
};

/// What a query on an index took.
struct QueryStatistics
{
  std::uint64_t metaCellsTotal = 0;
  std::uint64_t metaCellsActive = 0; ///< Those that the surface may cross.
  std::uint64_t bytesRead = 0;       ///< From the files, so without what was in the cache.
};

/// A welded mesh with VTK's points and triangles. It owns its arrays, which its copies share.
/// Winding and normals point towards lower values. The surfaces of several blocks follow each
/// other, with the fields that all of them have.
class ISOINDEX_API Isosurface
{
public:
  std::size_t pointCount() const;
  std::size_t triangleCount() const { return triangles().size() / 3; }

  /// x, y and z for each point. They are floats, unless the data's coordinates are doubles.
  Array points() const;

  // Three floats for each point. They are empty unless they were requested.
  std::span<const float> normals() const;
  std::span<const float> gradients() const;

  // Point ids: three for each triangle, and two for each line. Two-dimensional cells give lines,
  // and one-dimensional ones vertices.
  std::span<const std::int64_t> triangles() const;
  std::span<const std::int64_t> lines() const;
  std::span<const std::int64_t> vertices() const;

  /// The carried fields, and the contoured one. Point fields are interpolated, as floats or
  /// doubles. A cell field has a tuple for each vertex, then each line, then each triangle.
  std::vector<FieldArray> fields() const;

  /// Throws Error if there is no such field.
  Array field(const std::string& name, Association association = Association::Points) const;

  QueryStatistics statistics() const;

  /// Only the library can make one.
  struct Data;
  explicit Isosurface(std::shared_ptr<const Data> data) : data_(std::move(data)) {}

private:
  std::shared_ptr<const Data> data_;
};

/// Contours data in memory by a full scan, without copying it. With only one field, the request
/// need not name it.
ISOINDEX_API Isosurface contour(const Dataset& data, const ContourRequest& request);

/// The same for one array on an image.
inline Isosurface contour(const Array& values, const ImageGrid& grid, double isovalue)
{
  return contour({grid, {{"values", values}}}, {.isovalues = {isovalue}});
}

// Reading an index

struct FieldInfo
{
  std::string name;
  Association association = Association::Points;
  DataType type = DataType::Float32;
  int components = 1;

  /// The least and the greatest finite value, or magnitude if there are several components. Both
  /// are NaN if there is none.
  std::array<double, 2> range{};
};

/// The last members of these two requests are those of ContourRequest.
struct SliceRequest
{
  std::array<double, 3> origin{};
  std::array<double, 3> normal{0, 0, 1};
  std::vector<double> offsets{0}; ///< The distance of each slice from the plane.

  std::size_t step = 0;
  std::optional<std::vector<std::string>> carriedFields{};
  int threads = 0;
  std::function<void(double)> progress{};
};

struct ReadRequest
{
  std::optional<std::vector<std::string>> fields{}; ///< By default all numeric ones.

  std::size_t step = 0;
  int stride = 1;

  /// Of a structured grid, it takes the smallest box that has the cells which meet the region.
  std::optional<std::array<double, 6>> region{};

  int threads = 0;
  std::function<void(double)> progress{};
};

/// The data of a step, equal to the bit. A mesh's points and cells are in another order than they
/// were written in. It owns the arrays, which its copies share.
struct StoredData
{
  /// One for each block or AMR box that has data. A structured grid with hidden or ghost cells has
  /// the cell field "ghostFlags", which is not zero in those.
  std::vector<Dataset> blocks;

  QueryStatistics statistics;
  std::shared_ptr<const void> storage;
};

/// An open index. It keeps showing the steps that it had when it was opened. Several threads may
/// share one, and their queries then take turns.
class ISOINDEX_API Index
{
public:
  /// Reads only the manifest. The cache keeps what queries have read, and grows as it is needed.
  explicit Index(const std::filesystem::path& path, std::size_t cacheBytes = std::size_t{1} << 30);

  std::size_t stepCount() const;

  /// The time of each step, ascending. Empty if the data has no time.
  std::vector<double> times() const;

  /// The step that is shown at a time. docs/time.md has the rule.
  std::size_t stepAt(double time) const;

  /// The numeric fields of a step.
  std::vector<FieldInfo> fields(std::size_t step = 0) const;

  /// Reads only the meta-cells that the surface crosses. Polyhedra and higher-order cells need VTK,
  /// and are refused.
  Isosurface contour(const ContourRequest& request) const;

  /// Reads only the meta-cells that the plane meets.
  Isosurface slice(const SliceRequest& request) const;

  StoredData read(const ReadRequest& request = {}) const;

private:
  struct State;
  std::shared_ptr<State> state_;
};

// Writing an index

/// Moves bytes between the processes that write an index together. <isoindex/mpi.h> has one for
/// MPI. It is called only on the thread that calls the Writer, and must not throw.
class ISOINDEX_API Communicator
{
public:
  Communicator() = default;
  Communicator(const Communicator&) = delete;
  Communicator& operator=(const Communicator&) = delete;
  virtual ~Communicator() = default;

  virtual int rank() const = 0;
  virtual int size() const = 0;

  /// Collective. `all` gets the bytes of each rank in turn, and `sizes` has their counts.
  virtual void allGather(std::span<const std::byte> own, std::span<const std::int64_t> sizes,
                         std::span<std::byte> all) = 0;
  virtual std::int64_t maximum(std::int64_t own) = 0;               ///< Collective.
  virtual void broadcast(int root, std::span<std::byte> bytes) = 0; ///< Collective.

  /// It may block until the receiver is ready.
  virtual void send(int rank, std::span<const std::byte> bytes) = 0;
  virtual void receive(int rank, std::span<std::byte> bytes) = 0;
};

struct WriterOptions
{
  /// Add steps to the index if there is one. Otherwise the first commit replaces it.
  bool append = false;

  Structure structure = Structure::Auto;
  int metaCellSize = 0; ///< Cells along a side, up to 128. Zero chooses by the grid.
  Compression compression = Compression::Packed;

  std::size_t memoryLimit = std::size_t{512} << 20; ///< In bytes, for each rank. At least 1 MiB.
  int threads = 0; ///< Zero means this rank's share of its machine.

  /// For several ranks, which must all see the same directory.
  std::shared_ptr<Communicator> communicator{};

  /// Fields to compute from the velocity and to store too: "q-criterion", "vorticity" or
  /// "divergence". They are named "Q Criterion", "Vorticity" and "Divergence".
  std::vector<std::string> derive{};
  std::vector<std::string> velocity{}; ///< A vector, or three scalars. By default the only vector.

  std::vector<std::string>
      fields{}; ///< The fields to store, beside the derived ones. By default all.

  /// Instead of adding steps, add the fields of each to the stored step of its time. With `derive`,
  /// only the derived fields and those in `fields` are added.
  bool addFields = false;

  // As the ParaView writer's properties of these names. See docs/usage.md.
  double collapseThreshold = -1;
  int subdivisionThreshold = 8;

  /// Values that stand for missing data, and are stored as NaN. They apply to streamed blocks and
  /// to other indexes. A Dataset must have NaN instead.
  std::vector<double> fillValues{};

  /// Whether a time between two steps shows the later one, as in NetCDF files, and not the earlier.
  bool showsNextStep = false;

  bool weldsBlocks = false; ///< Stores the blocks of another index as one dataset.

  /// Called on the caller's thread with the share of a call that is done. An exception from it
  /// fails the writer.
  std::function<void(double)> progress{};
};

struct Series; // See <isoindex/series.h>.
struct StreamedBlock;

/// Writes steps into an index directory. Readers see them once they are committed. The destructor
/// discards those that are not, and a crash loses no others.
///
/// With a communicator, every call is collective, and an Error on one rank is thrown on all. Each
/// rank passes its own part of the data, which may be empty, with the same fields:
/// - The boxes of a structured grid must together hold each point, and each cell if there is a cell
///   field. Neighbours may share a layer of points, but need not. Leave ghost layers out.
/// - The parts of a mesh are joined where their points have the same coordinates.
class ISOINDEX_API Writer
{
public:
  explicit Writer(const std::filesystem::path& path, const WriterOptions& options = {});
  Writer(Writer&& other) noexcept;
  Writer& operator=(Writer&& other) noexcept;
  ~Writer();

  /// The times of the steps so far, with those that an appended index had.
  std::vector<double> times() const;

  /// Times must ascend. Without one, a step follows the last by one. A step that is refused leaves
  /// the writer as it was. After a failure to write, the uncommitted steps are lost and all further
  /// calls throw.
  void addStep(const Dataset& data, std::optional<double> time = std::nullopt);

  /// The same for blocks that are read a box at a time, within the memory limit.
  void addStreamedStep(const std::vector<StreamedBlock>& blocks,
                       std::optional<double> time = std::nullopt);

  /// Adds the steps that the index lacks, with checkpoints from which an appending writer resumes.
  /// `steps` is as for `addSteps`.
  void addSeries(const Series& series, const std::string& steps = "");

  /// Adds the steps of another index, or of the one that the first commit replaces, within the
  /// memory limit. `steps` is a Python slice such as "0:100:10", and by default takes all.
  void addSteps(const std::filesystem::path& index, const std::string& steps = "");

  /// Builds the new steps' search structures, syncs the files and switches readers over to them. It
  /// may be called after every step.
  void commit();

private:
  class State;
  std::unique_ptr<State> state_;
};

} // namespace isoindex
