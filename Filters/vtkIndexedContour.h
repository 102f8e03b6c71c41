/**
 * @class vtkIndexedContour
 * @brief Contours an index by reading only the active meta-cells, or other data by a full scan.
 *
 * ServerManagerXML/filters.xml describes the properties.
 */
#ifndef vtkIndexedContour_h
#define vtkIndexedContour_h

#include "vtkIsoIndexFiltersModule.h"

#include <vtkPolyDataAlgorithm.h>

#include <memory>
#include <string>
#include <vector>

class VTKISOINDEXFILTERS_EXPORT vtkIndexedContour : public vtkPolyDataAlgorithm
{
public:
  static vtkIndexedContour* New();
  vtkTypeMacro(vtkIndexedContour, vtkPolyDataAlgorithm);
  vtkIndexedContour(const vtkIndexedContour&) = delete;
  void operator=(const vtkIndexedContour&) = delete;

  void SetNumberOfContours(int count);
  void SetValue(int index, double value);

  vtkSetMacro(ComputeNormals, bool);
  vtkSetMacro(ComputeGradients, bool);
  vtkSetMacro(ComputeScalars, bool);
  vtkSetMacro(InterpolateFields, bool);
  vtkSetMacro(OutputPointsPrecision, int);
  vtkSetMacro(NumberOfThreads, int);

protected:
  vtkIndexedContour();
  ~vtkIndexedContour() override = default;

  int FillInputPortInformation(int port, vtkInformation* information) override;
  int RequestData(vtkInformation*, vtkInformationVector**, vtkInformationVector*) override;

private:
  std::string FieldToContour(vtkDataSet* input);
  void Contour(vtkDataSet* input, vtkPolyData* output);

  std::vector<double> Isovalues;
  bool ComputeNormals = true;
  bool ComputeGradients = false;
  bool ComputeScalars = true;
  bool InterpolateFields = true;
  int OutputPointsPrecision = vtkAlgorithm::DEFAULT_PRECISION;
  int NumberOfThreads = 0;
  std::shared_ptr<const void> Recycling;
};

#endif
