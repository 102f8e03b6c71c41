/**
 * @class vtkExtractActiveCells
 * @brief Loads the cells whose values meet a range, reading only the meta-cells that have some.
 *
 * ServerManagerXML/filters.xml describes the properties.
 */
#ifndef vtkExtractActiveCells_h
#define vtkExtractActiveCells_h

#include "vtkIndexedFilter.h"

class VTKISOINDEXFILTERS_EXPORT vtkExtractActiveCells : public vtkIndexedFilter
{
public:
  static vtkExtractActiveCells* New();
  vtkTypeMacro(vtkExtractActiveCells, vtkIndexedFilter);
  vtkExtractActiveCells(const vtkExtractActiveCells&) = delete;
  void operator=(const vtkExtractActiveCells&) = delete;

  vtkSetVector2Macro(ValueRange, double);

protected:
  vtkExtractActiveCells() = default;
  ~vtkExtractActiveCells() override = default;

  vtkSmartPointer<vtkPointSet> NewPart() const override;
  isoindex::Query MakeQuery() const override;

private:
  double ValueRange[2] = {-1e300, 1e300};
};

#endif
