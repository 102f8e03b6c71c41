#include "vtkExtractActiveCells.h"

#include "Index/Query/Kernel/ExtractPart.h"
#include "Index/Query/Kernel/MemoryRefusal.h"
#include "Index/Query/Pieces/JoinPieces.h"
#include "Index/Store/Error.h"

#include <vtkObjectFactory.h>
#include <vtkUnstructuredGrid.h>

using namespace isoindex;

vtkStandardNewMacro(vtkExtractActiveCells);

vtkSmartPointer<vtkDataSet> vtkExtractActiveCells::NewPart() const
{
  return vtkSmartPointer<vtkUnstructuredGrid>::New();
}

Query vtkExtractActiveCells::MakeQuery()
{
  Query query;
  query.carries = [](const Field&, const Field&) { return true; };
  query.filter.range = {this->ValueRange[0], this->ValueRange[1]};
  if (query.filter.range.isEmpty())
    throw Error("ValueRange must be a least value and then a greatest one.");
  return query;
}

PartResult vtkExtractActiveCells::RunPart(KernelInput& part, const Query& query,
                                          const isoindex::Progress& progress) const
{
  return extractPart(part, query.filter, memoryGuard(Node().ranks), progress);
}

void vtkExtractActiveCells::Finish(Ranks& ranks, const Query& query, QueryResult& result)
{
  if (query.piece.ghostLevels > 0)
    joinPieces(ranks, {false, query.piece.ghostLevels, true}, result);
}
