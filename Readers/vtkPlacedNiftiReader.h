/**
 * @class vtkPlacedNiftiReader
 * @brief VTK's NIfTI reader, with the image where the file's sform or qform puts it.
 */
#ifndef vtkPlacedNiftiReader_h
#define vtkPlacedNiftiReader_h

#include "vtkIsoIndexReadersModule.h"

#include <vtkNIFTIImageReader.h>

class VTKISOINDEXREADERS_EXPORT vtkPlacedNiftiReader : public vtkNIFTIImageReader
{
public:
  static vtkPlacedNiftiReader* New();
  vtkTypeMacro(vtkPlacedNiftiReader, vtkNIFTIImageReader);
  vtkPlacedNiftiReader(const vtkPlacedNiftiReader&) = delete;
  void operator=(const vtkPlacedNiftiReader&) = delete;

protected:
  vtkPlacedNiftiReader();
  ~vtkPlacedNiftiReader() override = default;

  int RequestData(vtkInformation*, vtkInformationVector**, vtkInformationVector*) override;
};

#endif
