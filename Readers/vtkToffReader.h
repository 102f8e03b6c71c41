/**
 * @class vtkToffReader
 * @brief Reads tetrahedra with a scalar from Toff files, one file for each time step.
 *
 * The IsoIndex writer does not run this reader. It takes the file's name, and reads it as a stream.
 */
#ifndef vtkToffReader_h
#define vtkToffReader_h

#include "vtkIsoIndexReadersModule.h"

#include <vtkUnstructuredGridAlgorithm.h>

#include <string>
#include <vector>

class VTKISOINDEXREADERS_EXPORT vtkToffReader : public vtkUnstructuredGridAlgorithm
{
public:
  static vtkToffReader* New();
  vtkTypeMacro(vtkToffReader, vtkUnstructuredGridAlgorithm);
  vtkToffReader(const vtkToffReader&) = delete;
  void operator=(const vtkToffReader&) = delete;

  void AddFileName(const char* name);
  void RemoveAllFileNames();

  /// The files' times are 0, 1, 2 and so on. Empty if there is no file.
  std::string GetFileNameAt(double time) const;

#ifndef __VTK_WRAP__
  const std::vector<std::string>& GetFileNames() const
  {
    return this->FileNames;
  }
#endif

protected:
  vtkToffReader();
  ~vtkToffReader() override = default;

  int RequestInformation(vtkInformation*, vtkInformationVector**, vtkInformationVector*) override;
  int RequestData(vtkInformation*, vtkInformationVector**, vtkInformationVector*) override;

private:
  void Read(const std::string& file, vtkUnstructuredGrid* output);

  std::vector<std::string> FileNames;
};

#endif
