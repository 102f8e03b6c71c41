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

class vtkPointSet;

namespace isoindex
{
class DataSetScan;
class IndexBlocks;
class Ranks;
class StepPredictor;
struct KernelResources;
struct NodeShare;
struct OpenIndex;
struct Query;
struct QueryResult;
struct Warning;
} // namespace isoindex

class VTKISOINDEXFILTERS_EXPORT vtkIndexedFilter : public vtkDataObjectAlgorithm
{
public:
  vtkAbstractTypeMacro(vtkIndexedFilter, vtkDataObjectAlgorithm);
  vtkIndexedFilter(const vtkIndexedFilter&) = delete;
  void operator=(const vtkIndexedFilter&) = delete;

  vtkSetMacro(NumberOfThreads, int);
  vtkSetMacro(WeldBlocks, bool);
  vtkSetMacro(UseRegion, bool);
  vtkSetVector6Macro(Region, double);
  vtkSetClampMacro(Stride, int, 1, VTK_INT_MAX);
  void AddCarriedField(const char* name);
  void ClearCarriedFields();
  void AddFillValue(double value);
  void ClearFillValues();

protected:
  vtkIndexedFilter();
  ~vtkIndexedFilter() override = default;

  /// An empty output for one part.
  virtual vtkSmartPointer<vtkPointSet> NewPart() const = 0;

  /// The query from the subclass's own properties. Throws Error.
  virtual isoindex::Query MakeQuery() const = 0;

  /// Collective. Adds what depends on the input and on the request. Throws Error.
  virtual void CompleteQuery(isoindex::Ranks& ranks, vtkDataObject* input, vtkInformation* port,
                             isoindex::Query& query);

  /// The query of the properties, with the region and the fill values. Throws Error.
  isoindex::Query QueryOfProperties() const;

  /// Throws Error.
  virtual isoindex::KernelResources MakeResources();

  /// Collective. Runs the query, and starts to prefetch for the next. Throws Error.
  virtual isoindex::QueryResult QueryIndex(isoindex::Ranks& ranks,
                                           const std::shared_ptr<isoindex::OpenIndex>& index,
                                           std::size_t step, const isoindex::Query& query,
                                           const isoindex::KernelResources& resources);

  static isoindex::NodeShare Node();
  int ThreadCount() const;

  int RequestDataObject(vtkInformation*, vtkInformationVector**, vtkInformationVector*) override;
  int RequestUpdateExtent(vtkInformation*, vtkInformationVector**, vtkInformationVector*) override;
  int RequestData(vtkInformation*, vtkInformationVector**, vtkInformationVector*) override;

private:
  void Run(isoindex::Ranks& ranks, vtkDataObject* input, vtkInformation* port);
  void Warn(const isoindex::Ranks& ranks, const std::vector<isoindex::Warning>& warnings);

  int NumberOfThreads = 0;
  bool WeldBlocks = false;
  bool UseRegion = false;
  double Region[6] = {0, 1, 0, 1, 0, 1};
  int Stride = 1;
  std::vector<std::string> CarriedFields;
  std::vector<double> FillValues;
  std::vector<std::string> LastWarnings; ///< Their subjects.
  std::shared_ptr<isoindex::DataSetScan> Scan;
  std::shared_ptr<isoindex::IndexBlocks> Loaded; ///< Only while an index's blocks are being welded.
  std::shared_ptr<isoindex::StepPredictor> Predictor;
};

#endif
