// The names of the derived fields, and the vector that they are derived from.
#pragma once

#include "Index/Store/Field.h"
#include "Kernels/Core/VectorGradient.h"

#include <optional>
#include <span>

namespace isoindex
{

/// As ParaView's Gradient names it.
const char* fieldNameOf(Derived derived);

/// Parses names such as "q-criterion" or "Q Criterion", in any case. Throws Error, whose message
/// gives only the cause.
std::vector<Derived> derivedNamed(std::span<const std::string> names);

struct FieldComponent
{
  std::size_t field = 0;
  int component = 0;
};

/// All three are at the points, or all at the cells.
using Velocity = std::array<FieldComponent, 3>;

/// `names` are one vector or three scalars. Without any, it takes the active vectors, or else the
/// only vector. Point fields go before cell fields.
std::optional<Velocity> findVelocity(std::span<const Field> fields,
                                     std::span<const std::string> names);

} // namespace isoindex
