// Converts the result of a query for data to the public datasets.
#pragma once

#include "Index/Query/Common/QueryResult.h"
#include "Index/Query/Kernel/KernelResources.h"

#include <isoindex/isoindex.h>

namespace isoindex
{

/// They refuse the cells that an UnstructuredMesh cannot hold.
KernelResources resourcesForData();

StoredData storedDataOf(QueryResult result);

} // namespace isoindex
