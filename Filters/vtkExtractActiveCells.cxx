#include "vtkExtractActiveCells.h"

#include "Index/Query/Common/Query.h"
#include "Index/Store/Error.h"

#include <vtkObjectFactory.h>
#include <vtkUnstructuredGrid.h>

using namespace isoindex;

vtkStandardNewMacro(vtkExtractActiveCells);

vtkSmartPointer<vtkPointSet> vtkExtractActiveCells::NewPart() const
{
  return vtkSmartPointer<vtkUnstructuredGrid>::New();
}

Query vtkExtractActiveCells::MakeQuery() const
{
  Query query;
  query.filter.range = {this->ValueRange[0], this->ValueRange[1]};
  if (query.filter.range.isEmpty())
    throw Error("ValueRange must be a least value and then a greatest one.");
  return query;
}
