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

protected:
  vtkIndexedContour();
  ~vtkIndexedContour() override = default;

  vtkSmartPointer<vtkDataSet> NewPart() const override;
  isoindex::Query MakeQuery() const override;
  isoindex::PartResult RunPart(isoindex::OpenPart& part, const isoindex::Query& query,
                               const std::function<void(double)>& progress) const override;

private:
  std::vector<double> Isovalues;
  bool ComputeNormals = true;
  bool ComputeGradients = false;
  bool ComputeScalars = true;
  bool InterpolateFields = true;
  int OutputPointsPrecision = vtkAlgorithm::DEFAULT_PRECISION;
  std::shared_ptr<const void> Recycling;
};

#endif
