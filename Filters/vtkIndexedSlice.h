/**
 * @class vtkIndexedSlice
 * @brief Cuts an index with a plane, reading only the meta-cells that the plane meets.
 *
 * ServerManagerXML/data_filters.xml describes the properties.
 */
#ifndef vtkIndexedSlice_h
#define vtkIndexedSlice_h

#include "vtkIndexedFilter.h"

class vtkPlane;

class VTKISOINDEXFILTERS_EXPORT vtkIndexedSlice : public vtkIndexedFilter
{
public:
  static vtkIndexedSlice* New();
  vtkTypeMacro(vtkIndexedSlice, vtkIndexedFilter);
  vtkIndexedSlice(const vtkIndexedSlice&) = delete;
  void operator=(const vtkIndexedSlice&) = delete;

  void SetCutFunction(vtkPlane* plane);
  void AddOffset(double offset);
  void ClearOffsets();

  /// Stock Slice's scripts set one.
  void SetHyperTreeGridPlane(vtkObject* /*plane*/) {}

  /// It includes the plane's.
  vtkMTimeType GetMTime() override;

protected:
  vtkIndexedSlice();
  ~vtkIndexedSlice() override;

  vtkSmartPointer<vtkPointSet> NewPart() const override;
  isoindex::Query MakeQuery() const override;
  void CompleteQuery(isoindex::Ranks& ranks, vtkDataObject* input, vtkInformation* port,
                     isoindex::Query& query) override;

private:
  vtkSmartPointer<vtkPlane> CutFunction;
  std::vector<double> Offsets;
};

#endif
