// The types of samples, and dispatch from a run-time type to a template argument.
#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <type_traits>

namespace isoindex
{

enum class ScalarType : std::uint8_t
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

/// Calls `function` with a zero of the C++ type that `type` names.
template <typename Function>
decltype(auto) withScalarType(ScalarType type, Function&& function)
{
  switch (type)
  {
  case ScalarType::Int8:
    return function(std::int8_t{});
  case ScalarType::UInt8:
    return function(std::uint8_t{});
  case ScalarType::Int16:
    return function(std::int16_t{});
  case ScalarType::UInt16:
    return function(std::uint16_t{});
  case ScalarType::Int32:
    return function(std::int32_t{});
  case ScalarType::UInt32:
    return function(std::uint32_t{});
  case ScalarType::Int64:
    return function(std::int64_t{});
  case ScalarType::UInt64:
    return function(std::uint64_t{});
  case ScalarType::Float32:
    return function(float{});
  case ScalarType::Float64:
    break;
  }
  return function(double{});
}

template <typename T>
constexpr ScalarType scalarTypeOf()
{
  if constexpr (std::is_floating_point_v<T>)
    return sizeof(T) == 4 ? ScalarType::Float32 : ScalarType::Float64;
  else if constexpr (sizeof(T) == 1)
    return std::is_signed_v<T> ? ScalarType::Int8 : ScalarType::UInt8;
  else if constexpr (sizeof(T) == 2)
    return std::is_signed_v<T> ? ScalarType::Int16 : ScalarType::UInt16;
  else if constexpr (sizeof(T) == 4)
    return std::is_signed_v<T> ? ScalarType::Int32 : ScalarType::UInt32;
  else
    return std::is_signed_v<T> ? ScalarType::Int64 : ScalarType::UInt64;
}

inline std::size_t byteSize(ScalarType type)
{
  return withScalarType(type, [](auto zero) { return sizeof(zero); });
}

/// The type of an interpolated value: float if that holds every T exactly, and otherwise double.
template <typename T>
using Interpolated = std::conditional_t<sizeof(T) <= 2 || std::is_same_v<T, float>, float, double>;

/// A type that holds every T exactly, for comparing and subtracting. A double cannot hold all
/// 64-bit integers.
template <typename T>
using Exact = std::conditional_t<std::is_integral_v<T> && sizeof(T) == 8, long double, double>;

/// The greatest double that is at most `value`.
template <typename T>
double roundedDown(T value)
{
  const auto nearest = static_cast<double>(value);
  return static_cast<Exact<T>>(nearest) > static_cast<Exact<T>>(value)
             ? std::nextafter(nearest, -std::numeric_limits<double>::infinity())
             : nearest;
}

inline ScalarType interpolatedType(ScalarType type)
{
  return withScalarType(type,
                        [](auto zero) { return scalarTypeOf<Interpolated<decltype(zero)>>(); });
}

} // namespace isoindex
