// Joins blocks of any kind into one mesh, in which coincident points are one.
#pragma once

#include "Index/Input/WeldedFields.h"

namespace isoindex
{

/// Points are matched by exact position. Those within one connected piece of an unstructured block,
/// as on the two sides of a baffle, stay apart. The result holds a copy of the points and the
/// fields. Throws BadMesh.
PartInput weldMeshes(std::vector<PartInput> blocks, std::vector<FieldInput> fields,
                     ScalarType coordinateType);

} // namespace isoindex
