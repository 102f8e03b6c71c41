/**
 * @class vtkIndexedData
 * @brief Gives the dataset that an index stores, or a part of it, in its own type.
 *
 * ServerManagerXML/data_filters.xml describes the properties.
 */
#ifndef vtkIndexedData_h
#define vtkIndexedData_h

#include "vtkIndexedFilter.h"

class VTKISOINDEXFILTERS_EXPORT vtkIndexedData : public vtkIndexedFilter
{
public:
  static vtkIndexedData* New();
  vtkTypeMacro(vtkIndexedData, vtkIndexedFilter);
  vtkIndexedData(const vtkIndexedData&) = delete;
  void operator=(const vtkIndexedData&) = delete;

protected:
  vtkIndexedData() = default;
  ~vtkIndexedData() override = default;

  vtkSmartPointer<vtkPointSet> NewPart() const override;
  isoindex::Query MakeQuery() const override;
  void CompleteQuery(isoindex::Ranks& ranks, vtkDataObject* input, vtkInformation* port,
                     isoindex::Query& query) override;

  int RequestDataObject(vtkInformation*, vtkInformationVector**, vtkInformationVector*) override;
  int RequestInformation(vtkInformation*, vtkInformationVector**, vtkInformationVector*) override;

private:
  /// Null unless the input is an index that could be opened.
  std::shared_ptr<isoindex::OpenIndex> GetIndex();
};

#endif
