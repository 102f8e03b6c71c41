/**
 * @class vtkIndexedFilter
 * @brief The base of the filters that query an index, or scan other data in full.
 *
 * It keeps the input's blocks and their names, and describes each query in the field data.
 */
#ifndef vtkIndexedFilter_h
#define vtkIndexedFilter_h

#include "vtkIsoIndexFiltersModule.h"

#include <vtkDataObjectAlgorithm.h>
#include <vtkSmartPointer.h>

#include <functional>
#include <memory>
#include <string>
#include <vector>

class vtkDataSet;

namespace isoindex
{
class StepPredictor;
class Ranks;
struct NodeShare;
struct OpenIndex;
struct KernelInput;
struct PartResult;
struct Query;
struct QueryResult;
struct ScalarCache;
} // namespace isoindex

class VTKISOINDEXFILTERS_EXPORT vtkIndexedFilter : public vtkDataObjectAlgorithm
{
public:
  vtkAbstractTypeMacro(vtkIndexedFilter, vtkDataObjectAlgorithm);
  vtkIndexedFilter(const vtkIndexedFilter&) = delete;
  void operator=(const vtkIndexedFilter&) = delete;

  vtkSetMacro(NumberOfThreads, int);
  vtkSetMacro(UseRegion, bool);
  vtkSetVector6Macro(Region, double);
  void AddFillValue(double value);
  void ClearFillValues();

protected:
  vtkIndexedFilter();
  ~vtkIndexedFilter() override = default;

  /// An empty output for one part.
  virtual vtkSmartPointer<vtkDataSet> NewPart() const = 0;

  /// All but the region and the field, which is the array to process. Throws Error.
  virtual isoindex::Query MakeQuery() = 0;

  virtual isoindex::PartResult RunPart(isoindex::KernelInput& part, const isoindex::Query& query,
                                       const std::function<void(double)>& progress) const = 0;

  /// Runs `RunPart` on all that is active, and then prefetches. Throws Error.
  virtual isoindex::QueryResult QueryIndex(isoindex::Ranks& ranks,
                                           const std::shared_ptr<isoindex::OpenIndex>& index,
                                           std::size_t step, const isoindex::Query& query);

  /// Collective. What is left to do once each part has its data.
  virtual void Finish(isoindex::Ranks& ranks, const isoindex::Query& query,
                      isoindex::QueryResult& result) = 0;

  static isoindex::NodeShare Node();
  int ThreadCount() const;

  int RequestDataObject(vtkInformation*, vtkInformationVector**, vtkInformationVector*) override;
  int RequestUpdateExtent(vtkInformation*, vtkInformationVector**, vtkInformationVector*) override;
  int RequestData(vtkInformation*, vtkInformationVector**, vtkInformationVector*) override;

private:
  void Run(isoindex::Ranks& ranks, vtkDataObject* input, vtkInformation* port);

  int NumberOfThreads = 0;
  bool UseRegion = false;
  double Region[6] = {0, 1, 0, 1, 0, 1};
  std::vector<double> FillValues;
  std::vector<std::string> Warnings; ///< The subjects of the last query's.
  std::shared_ptr<isoindex::ScalarCache> Cache;
  std::shared_ptr<isoindex::StepPredictor> Play;
};

#endif
