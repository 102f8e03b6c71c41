// A named array of a query's result.
#pragma once

#include "Index/Store/Field.h"
#include "Kernels/Core/Surface.h"

#include <optional>
#include <utility>

namespace isoindex
{

/// It takes over a kernel's output without a copy. Only a small array is copied to the heap,
/// because a process has a limited number of mappings and a dataset may have thousands of blocks.
class ResultArray
{
public:
  ResultArray() = default;

  /// An empty array.
  explicit ResultArray(Field description) : field(std::move(description)) {}

  /// Takes the first `tuples` of `source` with its type, and the names from `description`.
  ResultArray(Field description, SurfaceArray& source, std::int64_t tuples);

  /// An array whose values the caller writes.
  ResultArray(Field description, std::int64_t tuples);

  ResultArray(ResultArray&&) = default;
  ResultArray& operator=(ResultArray&&) = default;
  ~ResultArray();

  std::size_t tupleBytes() const { return field.components * byteSize(field.type); }
  std::int64_t size() const { return static_cast<std::int64_t>(bytes().size() / tupleBytes()); }

  std::span<const std::byte> bytes() const
  {
    return isMapped() ? std::span<const std::byte>(mapped_.as<std::byte>(), mappedBytes_) : heap_;
  }

  std::span<const std::byte> tuple(std::int64_t number) const
  {
    return bytes().subspan(number * tupleBytes(), tupleBytes());
  }

  /// `T` may be one value or a whole tuple.
  template <typename T>
  std::span<const T> as() const
  {
    return {reinterpret_cast<const T*>(bytes().data()), bytes().size() / sizeof(T)};
  }

  template <typename T>
  std::span<T> as()
  {
    const std::span<const T> values = std::as_const(*this).as<T>();
    return {const_cast<T*>(values.data()), values.size()};
  }

  /// One value, converted to a double.
  double value(std::int64_t tuple, int component) const
  {
    return ArrayView{field.type, bytes().data()}.real(tuple * field.components + component);
  }

  /// `more` must not point into this array.
  void appendBytes(std::span<const std::byte> more);

  /// Converts each value to the array's type.
  template <typename Values>
  void appendValues(const Values& values)
  {
    withScalarType(field.type,
                   [&]<typename T>(T)
                   {
                     for (const auto value : values)
                     {
                       // NOLINTNEXTLINE(bugprone-signed-char-misuse): the bytes are numbers.
                       const auto converted = static_cast<T>(value);
                       appendBytes(std::as_bytes(std::span(&converted, 1)));
                     }
                   });
  }

  /// Hands over the memory of a large array, which the caller must pass to `OutputBuffer::free`.
  /// Returns null for a small one, whose bytes the caller copies instead.
  void* releaseMapping() { return mapped_.release(); }

  Field field;
  std::optional<FieldRole> role; ///< Set for the arrays that the query itself computes.

private:
  bool isMapped() const { return mapped_.capacity() > 0; }

  OutputBuffer mapped_;
  std::size_t mappedBytes_ = 0;
  std::vector<std::byte> heap_;
};

} // namespace isoindex
