/**
 * @class vtkIsoIndexWriter
 * @brief Writes all time steps of its input into an index directory.
 *
 * ServerManagerXML/writers.xml describes the properties.
 */
#ifndef vtkIsoIndexWriter_h
#define vtkIsoIndexWriter_h

#include "vtkIsoIndexReadersModule.h"

#include <vtkAlgorithm.h>

#include <string>
#include <vector>

namespace isoindex
{
struct BuildOptions;
}

class VTKISOINDEXREADERS_EXPORT vtkIsoIndexWriter : public vtkAlgorithm
{
public:
  static vtkIsoIndexWriter* New();
  vtkTypeMacro(vtkIsoIndexWriter, vtkAlgorithm);
  vtkIsoIndexWriter(const vtkIsoIndexWriter&) = delete;
  void operator=(const vtkIsoIndexWriter&) = delete;

  vtkSetStdStringFromCharMacro(FileName);
  vtkSetMacro(Structure, int);
  vtkSetMacro(MetaCellSize, int);
  vtkSetMacro(Compression, int);
  vtkSetMacro(MemoryLimit, int);
  vtkSetMacro(Append, bool);
  vtkSetMacro(AddFields, bool);
  vtkSetMacro(WeldBlocks, bool);
  vtkSetStdStringFromCharMacro(Steps);
  vtkSetMacro(CollapseThreshold, double);
  vtkSetMacro(SubdivisionThreshold, int);

  void AddField(const char* name);
  void ClearFields();
  void AddDerived(const char* name);
  void ClearDerived();
  void AddVelocity(const char* name);
  void ClearVelocity();
  void AddFillValue(double value);
  void ClearFillValues();

  void AddSourceFile(const char* name);
  void ClearSourceFiles();

  /// Returns 1 once the index is on the disk. After an error, readers see what they saw before.
  int Write();

protected:
  vtkIsoIndexWriter();
  ~vtkIsoIndexWriter() override = default;

  int FillInputPortInformation(int port, vtkInformation* information) override;

private:
  struct Build;

  isoindex::BuildOptions MakeOptions();
  void WriteIndex(Build& build);

  std::string FileName;
  std::vector<std::string> Fields;
  std::vector<std::string> Derived;
  std::vector<std::string> Velocity;
  std::string Steps;
  std::vector<double> FillValues;
  std::vector<std::string> SourceFiles;
  int Structure = 0;
  int MetaCellSize = 0;
  int Compression = 3;
  int MemoryLimit = 512;
  bool Append = false;
  bool AddFields = false;
  bool WeldBlocks = false;
  double CollapseThreshold = -1;
  int SubdivisionThreshold = 8;
};

#endif
