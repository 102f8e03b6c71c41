#include "Filters/VoxelCases.h"

#include <vtkHexahedron.h>
#include <vtkMarchingCubesTriangleCases.h>
#include <vtkNew.h>

namespace isoindex
{
namespace
{

CaseTable readCases()
{
  // The table numbers corners and edges as a hexahedron does.
  const vtkNew<vtkHexahedron> hexahedron;
  std::array<int, 8> cornerOf{};
  for (std::size_t vertex = 0; vertex < cornerOf.size(); ++vertex)
  {
    const double* at = hexahedron->GetParametricCoords() + 3 * vertex;
    cornerOf[vertex] = static_cast<int>(at[0] + 2 * at[1] + 4 * at[2]);
  }
  const auto edgeOf = [&](int edge)
  {
    const vtkIdType* ends = vtkHexahedron::GetEdgeArray(edge);
    return CaseTable::Edge{cornerOf[ends[0]], cornerOf[ends[1]]};
  };

  std::array<std::vector<CaseTable::Triangle>, 256> triangles;
  for (int vtkCase = 0; vtkCase < 256; ++vtkCase)
  {
    int cellCase = 0;
    for (int vertex = 0; vertex < 8; ++vertex)
      cellCase |= (vtkCase >> vertex & 1) << cornerOf[vertex];
    for (const auto* edges = vtkMarchingCubesTriangleCases::GetCases()[vtkCase].edges;
         edges[0] >= 0; edges += 3)
      triangles[cellCase].push_back({edgeOf(edges[0]), edgeOf(edges[1]), edgeOf(edges[2])});
  }
  return CaseTable(triangles);
}

} // namespace

const CaseTable& voxelCases()
{
  static const CaseTable cases = readCases();
  return cases;
}

} // namespace isoindex
