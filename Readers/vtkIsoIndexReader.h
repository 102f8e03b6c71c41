/**
 * @class vtkIsoIndexReader
 * @brief Opens an index directory without reading its values.
 *
 * The first output is an outline that carries the fields' names and ranges. vtkIndexedContour takes
 * the open index from the reader that feeds it. The second output is a table of what contours cost.
 */
#ifndef vtkIsoIndexReader_h
#define vtkIsoIndexReader_h

#include "vtkIsoIndexReadersModule.h"

#include <vtkDataAssembly.h>
#include <vtkDataObjectAlgorithm.h>
#include <vtkNew.h>
#include <vtkSmartPointer.h>
#include <vtkStringArray.h>

#include <memory>
#include <string>
#include <vector>

namespace isoindex
{
class Ranks;
struct OpenIndex;
} // namespace isoindex

class VTKISOINDEXREADERS_EXPORT vtkIsoIndexReader : public vtkDataObjectAlgorithm
{
public:
  static vtkIsoIndexReader* New();
  vtkTypeMacro(vtkIsoIndexReader, vtkDataObjectAlgorithm);
  vtkIsoIndexReader(const vtkIsoIndexReader&) = delete;
  void operator=(const vtkIsoIndexReader&) = delete;

  void SetFileName(const char* name);
  const char* GetFileName() const { return this->FileName.c_str(); }

  /// In MiB. It takes effect at once, and does not make the pipeline run again.
  void SetCacheSize(int size);

  /// It takes effect at the next query, and does not make the pipeline run again.
  void SetPrefetch(bool prefetch);

  vtkSetStdStringFromCharMacro(CostField);
  vtkStringArray* GetCostFieldNames();

  void AddBlock(const char* selector);
  void ClearBlocks();

  // For the GUI.
  vtkDataAssembly* GetAssembly();
  int GetAssemblyTag();
  vtkStringArray* GetFieldNames();
  vtkStringArray* GetStatistics();

  /// Opens the directory again at the next update, to see an index that was rebuilt or has grown.
  void Reload();

#ifndef __VTK_WRAP__
  /// Null if the index could not be opened.
  std::shared_ptr<isoindex::OpenIndex> GetOpenIndex() const
  {
    return this->Index;
  }

  /// The step that the output stands for.
  std::size_t GetCurrentStep() const
  {
    return this->CurrentStep;
  }

  /// Which parts of that step the selectors choose. Empty means all.
  const std::vector<bool>& GetChosenParts() const
  {
    return this->ChosenParts;
  }
#endif

protected:
  vtkIsoIndexReader();
  ~vtkIsoIndexReader() override = default;

  int FillOutputPortInformation(int port, vtkInformation* information) override;
  int RequestDataObject(vtkInformation*, vtkInformationVector**, vtkInformationVector*) override;
  int RequestInformation(vtkInformation*, vtkInformationVector**, vtkInformationVector*) override;
  int RequestData(vtkInformation*, vtkInformationVector**, vtkInformationVector*) override;

private:
  void Open(isoindex::Ranks& ranks);

  std::string FileName;
  int CacheSize = 1024;
  bool Prefetch = true;
  std::vector<std::string> Blocks;
  std::vector<bool> ChosenParts;
  std::vector<std::string> UnknownBlocks; ///< The last that were warned about.
  vtkSmartPointer<vtkDataAssembly> Assembly;
  std::string CostField;
  std::string MissingCostField; ///< The last missing name that was warned about.
  vtkNew<vtkStringArray> CostFieldNames;
  vtkNew<vtkStringArray> FieldNames;
  vtkNew<vtkStringArray> Statistics;
  std::shared_ptr<isoindex::OpenIndex> Index;
  std::size_t CurrentStep = 0;
};

#endif
