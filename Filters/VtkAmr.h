// Makes VTK's AMR data of the boxes that a query has read.
#pragma once

#include "Index/Query/Common/QueryResult.h"

#include <vtkSmartPointer.h>

class vtkDataObject;
class vtkDataSet;

namespace isoindex
{

vtkSmartPointer<vtkDataObject> newAmrLike(const AmrLevels& levels);

/// `grids` has an image for each of the part's boxes, or null for one that another piece has.
void fillAmr(const PartResult& part, std::span<const vtkSmartPointer<vtkDataSet>> grids,
             vtkDataObject* output);

} // namespace isoindex
