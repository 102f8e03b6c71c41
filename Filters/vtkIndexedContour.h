/**
 * @class vtkIndexedContour
 * @brief Contours an index by reading only the active meta-cells, or other data by a full scan.
 *
 * ServerManagerXML/filters.xml describes the properties.
 */
#ifndef vtkIndexedContour_h
#define vtkIndexedContour_h

#include "vtkIndexedFilter.h"

#include <memory>
#include <vector>

namespace isoindex
{
class Backend;
class ViewState;
struct ViewProperties;
} // namespace isoindex

class VTKISOINDEXFILTERS_EXPORT vtkIndexedContour : public vtkIndexedFilter
{
public:
  static vtkIndexedContour* New();
  vtkTypeMacro(vtkIndexedContour, vtkIndexedFilter);
  vtkIndexedContour(const vtkIndexedContour&) = delete;
  void operator=(const vtkIndexedContour&) = delete;

  void SetNumberOfContours(int count);
  void SetValue(int index, double value);

  vtkSetMacro(ComputeNormals, bool);
  vtkSetMacro(ComputeGradients, bool);
  vtkSetMacro(ComputeScalars, bool);
  vtkSetMacro(InterpolateFields, bool);
  vtkSetMacro(OutputPointsPrecision, int);
  vtkSetMacro(DropDegenerateTriangles, bool);
  vtkSetMacro(GenerateGlobalIds, bool);
  vtkSetMacro(Use32BitIds, bool);
  vtkSetClampMacro(Backend, int, 0, 2);
  vtkSetMacro(Preview, bool);
  vtkSetClampMacro(PreviewTriangles, int, 0, VTK_INT_MAX);

  /// Stock Contour's scripts set one. Welding by edges needs none.
  void SetLocator(vtkObject* /*locator*/) {}

  vtkSetMacro(ViewDependent, bool);
  vtkSetClampMacro(Occlusion, int, 0, 2);
  vtkSetClampMacro(BatchSize, int, 1, VTK_INT_MAX);
  vtkSetVector3Macro(CameraPosition, double);
  vtkSetVector3Macro(CameraFocalPoint, double);
  vtkSetVector3Macro(CameraViewUp, double);
  vtkSetMacro(CameraViewAngle, double);
  vtkSetMacro(CameraParallelProjection, bool);
  vtkSetMacro(CameraParallelScale, double);
  vtkSetVector2Macro(ViewSize, int);

  /// For the client's ViewFollower. It gives the numbers of an `isoindex::Camera` and then an
  /// `isoindex::ViewUsage`, and gets an `isoindex::ViewStatus`.
  void PrepareToFollow(const double camera[36]);
  int Follow(int usage, bool progressive);
  int Advance();

  /// Also outdates the work on a view-dependent surface.
  void Modified() override;

protected:
  vtkIndexedContour();
  ~vtkIndexedContour() override = default;

  vtkSmartPointer<vtkPointSet> NewPart() const override;
  isoindex::Query MakeQuery() const override;
  isoindex::KernelResources MakeResources() override;
  isoindex::QueryResult QueryIndex(isoindex::Ranks& ranks,
                                   const std::shared_ptr<isoindex::OpenIndex>& index,
                                   std::size_t step, const isoindex::Query& query,
                                   const isoindex::KernelResources& resources) override;

  int RequestInformation(vtkInformation*, vtkInformationVector**, vtkInformationVector*) override;

private:
  isoindex::ViewProperties GetViewProperties() const;

  /// Collective. The `isoindex::ViewStatus` for the client, given whether this rank must execute.
  int AgreeOnStatus(bool mustExecute);

  std::vector<double> Isovalues;
  bool ComputeNormals = true;
  bool ComputeGradients = false;
  bool ComputeScalars = true;
  bool InterpolateFields = true;
  int OutputPointsPrecision = vtkAlgorithm::DEFAULT_PRECISION;
  bool DropDegenerateTriangles = false;
  bool GenerateGlobalIds = false;
  bool Use32BitIds = false;
  bool Preview = false;
  int PreviewTriangles = 400000;
  int Backend = 0;
  std::shared_ptr<isoindex::Backend> Devices;
  std::shared_ptr<const void> Recycling;

  bool ViewDependent = false;
  int Occlusion = 2;
  int BatchSize = 128;
  double CameraPosition[3] = {0, 0, 0};
  double CameraFocalPoint[3] = {0, 0, 0};
  double CameraViewUp[3] = {0, 1, 0};
  double CameraViewAngle = 30;
  bool CameraParallelProjection = false;
  double CameraParallelScale = 1;
  int ViewSize[2] = {1920, 1080};

  std::shared_ptr<isoindex::ViewState> View;
};

#endif
