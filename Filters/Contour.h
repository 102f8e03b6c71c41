// The three ways to a contour: through an index, by a full scan, and by VTK.
#pragma once

#include "Kernels/Progress.h"
#include "Kernels/Surface.h"

#include <string>

class vtkDataSet;
class vtkPolyData;

namespace isoindex
{

struct OpenIndex;

struct ContourRequest
{
  std::string field;
  std::vector<double> isovalues;
  bool normals = false;
  bool gradients = false;
  bool scalars = false;
  int pointPrecision = 0; ///< One of vtkAlgorithm::DesiredOutputPrecision.
  bool interpolateFields = false;
  Progress progress;

  /// Whether another point field goes onto the surface. It may not take a computed array's name.
  bool carries(const std::string& name) const
  {
    return interpolateFields && name != field && !(normals && name == "Normals") &&
           !(gradients && name == "Gradients");
  }
};

/// What the output's field data says about a query.
struct ContourReport
{
  std::string method;
  bool byKernel = false;
  std::uint64_t metaCellsTotal = 0;
  std::uint64_t metaCellsActive = 0;
  std::uint64_t metaCellsRead = 0;
  std::uint64_t bytesRead = 0;
};

// All of these throw Error, and use the threads of the current TBB arena.

ContourReport contourIndex(OpenIndex& index, std::size_t step, const ContourRequest& request,
                           vtkPolyData* output);

/// A full scan: by the kernels where they cover the data, and else by VTK.
ContourReport contourData(vtkDataSet* data, const ContourRequest& request, vtkPolyData* output);

ContourReport contourWithVtk(vtkDataSet* data, const ContourRequest& request, vtkPolyData* output);

} // namespace isoindex
