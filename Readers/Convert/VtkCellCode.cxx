#include "Readers/Convert/VtkCellCode.h"

#include "Kernels/Core/Vectors.h"
#include "Readers/Convert/VtkVersions.h"

#include <vtkCell3D.h>
#include <vtkCellArray.h>
#include <vtkCellData.h>
#include <vtkCellTypes.h>
#include <vtkDoubleArray.h>
#include <vtkGenericCell.h>
#include <vtkHigherOrderHexahedron.h>
#include <vtkHigherOrderQuadrilateral.h>
#include <vtkHigherOrderWedge.h>
#include <vtkNonMergingPointLocator.h>
#include <vtkPointData.h>
#include <vtkPoints.h>

#include <bit>
#include <map>

namespace isoindex
{
namespace
{

constexpr std::int64_t unknownType = -1;
constexpr std::int64_t anySize = 0;

/// The number of points of each type of cell.
std::array<std::int64_t, 256> readSizes()
{
  std::array<std::int64_t, 256> sizes{};
  for (int type = 0; type < std::ssize(sizes); ++type)
  {
    const auto cell = vtk::TakeSmartPointer(vtkGenericCell::InstantiateCell(type));
    sizes[type] = !cell                        ? unknownType
                  : type >= VTK_LAGRANGE_CURVE ? anySize
                                               : cell->GetNumberOfPoints();
  }
  return sizes;
}

bool hasValidFaces(std::int64_t points, std::span<const std::int64_t> faces)
{
  if (faces.empty() || faces[0] < 1)
    return false;
  std::size_t at = 1;
  for (std::int64_t face = 0; face < faces[0]; ++face)
  {
    if (at >= faces.size() || faces[at] < 3 || faces[at] >= std::ssize(faces.subspan(at)))
      return false;
    const auto corners = faces.subspan(at + 1, faces[at]);
    if (std::ranges::min(corners) < 0 || std::ranges::max(corners) >= points)
      return false;
    at += corners.size() + 1;
  }
  return at == faces.size();
}

/// Without explicit degrees, a cell has the same degree on all axes.
bool fitsDegrees(std::uint8_t type, std::int64_t points, std::span<const std::int64_t> degrees)
{
  const int shape = type >= VTK_BEZIER_CURVE ? type - VTK_BEZIER_CURVE + VTK_LAGRANGE_CURVE : type;
  const auto fits = [&](std::int64_t a, std::int64_t b, std::int64_t c)
  {
    const std::int64_t triangle = (a + 1) * (a + 2) / 2;
    if (shape == VTK_LAGRANGE_QUADRILATERAL)
      return a > 0 && b > 0 && points == (a + 1) * (b + 1);
    if (shape == VTK_LAGRANGE_HEXAHEDRON)
      return a > 0 && b > 0 && c > 0 && points == (a + 1) * (b + 1) * (c + 1);
    if (shape == VTK_LAGRANGE_WEDGE)
      return a > 0 && a == b && c > 0 && (points == triangle * (c + 1) || points == 21);
    if (shape == VTK_LAGRANGE_TRIANGLE)
      return points == triangle || points == 7;
    if (shape == VTK_LAGRANGE_TETRAHEDRON)
      return points == triangle * (a + 3) / 3 || points == 15;
    return points > 1;
  };
  if (degrees.size() == 3 && (shape == VTK_LAGRANGE_QUADRILATERAL ||
                              shape == VTK_LAGRANGE_HEXAHEDRON || shape == VTK_LAGRANGE_WEDGE))
    return std::ranges::max(degrees) < points && fits(degrees[0], degrees[1], degrees[2]);
  for (std::int64_t degree = 1; degree < points; ++degree)
    if (fits(degree, degree, degree))
      return degrees.empty() || degrees.size() == 3;
  return false;
}

/// VTK splits a prism into tetrahedra by the point ids in its output, so two prisms would disagree
/// here about their common face. Contoured as polyhedra, they agree.
std::vector<vtkIdType> facesOf(vtkCell3D* prism)
{
  std::vector<vtkIdType> faces{prism->GetNumberOfFaces()};
  for (int face = 0; face < prism->GetNumberOfFaces(); ++face)
  {
    const vtkIdType* corners = nullptr;
    const vtkIdType count = faces.emplace_back(prism->GetFacePoints(face, corners));
    faces.insert(faces.end(), corners, corners + count);
  }
  return faces;
}

/// For each node, it lets VTK interpolate a field that is 1 at that node and 0 at the others. That
/// gives every output point's weights, however VTK subdivides the cell.
class VtkCellCode final : public CellCode
{
public:
  VtkCellCode()
  {
    points_->SetDataTypeToDouble();
    locator_->SetDivisions(1, 1, 1);
    degrees_->SetName("HigherOrderDegrees");
    degrees_->SetNumberOfComponents(3);
    degrees_->SetNumberOfTuples(1);
    withDegrees_->SetHigherOrderDegrees(degrees_);
    outCells_->CopyAllocate(withoutDegrees_);
  }

  void contour(std::uint8_t type, std::span<const Point> nodes, std::span<const double> values,
               std::span<const std::int64_t> extra, CellContour& out) override
  {
    requireValidCell(type, std::ssize(nodes), extra);
    shapeCell(type, nodes, extra, isPolyhedral(type));
    const bool hasDegrees = type != VTK_POLYHEDRON && !extra.empty();
    if (hasDegrees)
      std::ranges::copy(extra, degrees_->GetPointer(0));
    scalars_->SetNumberOfValues(std::ssize(values));
    std::ranges::copy(values, scalars_->GetPointer(0));
    const Weights& weights = weightsFor(static_cast<int>(nodes.size()));
    weights.out->Reset();
    points_->Reset();
    constexpr std::array<double, 6> anyBounds{0, 1, 0, 1, 0, 1};
    locator_->InitPointInsertion(points_, anyBounds.data());
    for (const vtkNew<vtkCellArray>& list : lists_)
      list->Reset();

    cell_->Contour(0, scalars_, locator_, lists_[0], lists_[1], lists_[2], weights.in, weights.out,
                   hasDegrees ? withDegrees_ : withoutDegrees_, 0, outCells_);

    auto* rows = vtkDoubleArray::FastDownCast(weights.out->GetArray(0));
    out.weights.assign(rows->GetPointer(0), rows->GetPointer(0) + rows->GetNumberOfValues());
    readPrimitives(out);
    if (!out.primitives.empty() && std::ranges::max(out.primitives) >= rows->GetNumberOfTuples())
      throw BadMesh(std::string("VTK cannot contour a ") +
                    CellTypeNames::GetClassNameFromTypeId(type));
  }

  VectorGradient gradient(std::uint8_t type, std::span<const Point> nodes,
                          std::span<const Point> values, std::span<const std::int64_t> extra,
                          std::optional<int> node) override
  {
    requireValidCell(type, std::ssize(nodes), extra);
    shapeCell(type, nodes, extra, type == VTK_POLYHEDRON);
    setDegrees(extra);
    Point parametric{};
    int subId = 0;
    double distance = 0;
    std::vector<double> weights(nodes.size());
    if (node)
      cell_->EvaluatePosition(minus(nodes[*node], nodes[0]).data(), nullptr, subId,
                              parametric.data(), distance, weights.data());
    else
      subId = cell_->GetParametricCenter(parametric.data());
    std::array<double, 9> flat{};
    cell_->Derivatives(subId, parametric.data(), values.front().data(), 3, flat.data());
    return std::bit_cast<VectorGradient>(flat);
  }

private:
  void setDegrees(std::span<const std::int64_t> given)
  {
    const bool hasDegrees = given.size() == 3;
    if (hasDegrees)
      std::ranges::copy(given, degrees_->GetPointer(0));
    const auto set = [&](auto* cell)
    {
      if (cell != nullptr)
        cell->SetOrderFromCellData(hasDegrees ? withDegrees_ : withoutDegrees_,
                                   cell->GetNumberOfPoints(), 0);
    };
    set(vtkHigherOrderQuadrilateral::SafeDownCast(cell_->GetRepresentativeCell()));
    set(vtkHigherOrderHexahedron::SafeDownCast(cell_->GetRepresentativeCell()));
    set(vtkHigherOrderWedge::SafeDownCast(cell_->GetRepresentativeCell()));
  }

  struct Weights
  {
    vtkNew<vtkPointData> in;
    vtkNew<vtkPointData> out;
  };

  const Weights& weightsFor(int nodes)
  {
    const auto [entry, isNew] = weights_.try_emplace(nodes);
    if (isNew)
    {
      const vtkNew<vtkDoubleArray> identity;
      identity->SetName("weights");
      identity->SetNumberOfComponents(nodes);
      identity->SetNumberOfTuples(nodes);
      identity->FillValue(0);
      for (int node = 0; node < nodes; ++node)
        identity->SetTypedComponent(node, node, 1);
      entry->second.in->AddArray(identity);
      entry->second.out->InterpolateAllocate(entry->second.in, nodes);
    }
    return entry->second;
  }

  void shapeCell(std::uint8_t type, std::span<const Point> nodes,
                 std::span<const std::int64_t> extra, bool asPolyhedron)
  {
    std::vector<vtkIdType> faces(extra.begin(), extra.end());
    cell_->SetCellType(type);
    if (asPolyhedron && type != VTK_POLYHEDRON)
    {
      faces = facesOf(vtkCell3D::SafeDownCast(cell_->GetRepresentativeCell()));
      cell_->SetCellType(VTK_POLYHEDRON);
    }
    cell_->PointIds->SetNumberOfIds(std::ssize(nodes));
    cell_->Points->SetNumberOfPoints(std::ssize(nodes));
    for (vtkIdType node = 0; node < std::ssize(nodes); ++node)
    {
      cell_->PointIds->SetId(node, node);
      cell_->Points->SetPoint(node, minus(nodes[node], nodes[0]).data());
    }
    cell_->Points->Modified();
    if (asPolyhedron)
      setFaces(cell_.Get(), faces.data());
    if (cell_->RequiresInitialization() != 0)
      cell_->Initialize();
  }

  void readPrimitives(CellContour& out) const
  {
    out.primitives.clear();
    out.corners = 0;
    for (int kind = 2; kind >= 0 && out.primitives.empty(); --kind)
      for (vtkIdType cell = 0; cell < lists_[kind]->GetNumberOfCells(); ++cell)
      {
        out.corners = kind + 1;
        vtkIdType size = 0;
        const vtkIdType* ids = nullptr;
        lists_[kind]->GetCellAtId(cell, size, ids);
        // A polygon becomes a fan, and a polyline its segments.
        for (vtkIdType last = kind; last < size; ++last)
          for (int corner = 0; corner <= kind; ++corner)
            out.primitives.push_back(ids[kind == 2 && corner == 0 ? 0 : last - kind + corner]);
      }
  }

  vtkNew<vtkGenericCell> cell_;
  vtkNew<vtkDoubleArray> scalars_;
  vtkNew<vtkPoints> points_;
  vtkNew<vtkNonMergingPointLocator> locator_;
  std::array<vtkNew<vtkCellArray>, 3> lists_;
  std::map<int, Weights> weights_;
  vtkNew<vtkDoubleArray> degrees_;
  vtkNew<vtkCellData> withDegrees_;
  vtkNew<vtkCellData> withoutDegrees_;
  vtkNew<vtkCellData> outCells_;
};

} // namespace

std::unique_ptr<CellCode> makeVtkCellCode()
{
  return std::make_unique<VtkCellCode>();
}

void requireValidCell(std::uint8_t type, std::int64_t points, std::span<const std::int64_t> extra)
{
  static const std::array<std::int64_t, 256> sizes = readSizes();
  if (sizes[type] == unknownType)
    throw BadMesh("a cell has the unknown type " + std::to_string(type));
  const bool valid = type == VTK_POLYHEDRON ? hasValidFaces(points, extra)
                     : type >= VTK_LAGRANGE_CURVE
                         ? fitsDegrees(type, points, extra)
                         : extra.empty() && (sizes[type] == anySize || sizes[type] == points);
  if (!valid)
    throw BadMesh(std::string("a ") + CellTypeNames::GetClassNameFromTypeId(type) + " with " +
                  std::to_string(points) + " points is not valid");
}

} // namespace isoindex
