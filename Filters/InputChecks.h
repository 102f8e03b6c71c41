// Checks a filter's input and properties, and reads from them what a query needs. All throw Error.
#pragma once

#include "Index/Query/Common/Query.h"
#include "Kernels/Parallel/Ranks.h"

class vtkAlgorithm;
class vtkDataObject;
class vtkInformation;
class vtkIsoIndexReader;

namespace isoindex
{

/// The reader that feeds `filter`, or null if the input is ordinary data. Another filter between
/// the two is an error: it has worked on the outline, so its effect could not be in the result.
vtkIsoIndexReader* feedingReader(vtkAlgorithm* filter);

/// Collective. Sets the query's field from VTK's "array to process". If that names none, it takes
/// the active scalars, or else the first field.
void chooseField(Ranks& ranks, vtkInformation* choice, vtkDataObject* input, Query& query);

/// From the property Region.
Bounds regionOf(std::span<const double, 6> ends);

} // namespace isoindex
