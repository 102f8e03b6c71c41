// Computes fields from the gradient of a velocity on AMR data.
#pragma once

#include "Index/Build/Common/BuildContext.h"
#include "Index/Input/Input.h"
#include "Index/Input/Velocity.h"

namespace isoindex
{

/// Collective. It pulls all boxes once, and then makes `pullBox` append the components of the
/// derived fields, which have this type. The caller lists those fields in the part.
void deriveOnAmr(PartInput& part, const Velocity& velocity, const std::vector<Derived>& fields,
                 ScalarType type, BuildContext& context);

} // namespace isoindex
