// Converts a structured grid's data from a query to VTK, and describes it before it is read.
#pragma once

#include "Index/Query/Common/Query.h"
#include "Index/Query/Common/QueryResult.h"
#include "Index/Store/Store.h"

#include <vtkDataSet.h>
#include <vtkSmartPointer.h>

namespace isoindex
{

/// An empty dataset of the class that all of the index's steps have. If they differ, each is the
/// one block of a vtkMultiBlockDataSet. Throws Error.
vtkSmartPointer<vtkDataObject> newDataLike(const Store& store);

/// For an index whose steps are single structured grids. The whole extent covers all steps. Throws
/// Error.
void announceGrid(Store& store, const Query& query, vtkInformation* port);

/// It takes over the part's large arrays without a copy.
vtkSmartPointer<vtkDataSet> moveToVtkGrid(const GridShape& shape, PartResult& part);

} // namespace isoindex
