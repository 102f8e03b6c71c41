// Converts between the public DataType and the kernels' ScalarType.
#pragma once

#include "Kernels/Core/ScalarType.h"

#include <isoindex/isoindex.h>

namespace isoindex
{

inline DataType dataTypeOf(ScalarType type)
{
  return withScalarType(type, []<typename T>(T) { return dataTypeOf<T>(); });
}

/// Both list their types in the same order.
inline ScalarType scalarTypeOf(DataType type)
{
  return static_cast<ScalarType>(type);
}

} // namespace isoindex
