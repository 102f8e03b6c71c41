#include "Readers/vtkPlacedNiftiReader.h"

#include <vtkImageData.h>
#include <vtkMatrix4x4.h>
#include <vtkObjectFactory.h>

vtkStandardNewMacro(vtkPlacedNiftiReader);

vtkPlacedNiftiReader::vtkPlacedNiftiReader()
{
  this->TimeAsVectorOn(); // Otherwise all volumes but the first would be dropped without a word.
}

int vtkPlacedNiftiReader::RequestData(vtkInformation* request, vtkInformationVector** inputs,
                                      vtkInformationVector* outputs)
{
  if (this->Superclass::RequestData(request, inputs, outputs) == 0)
    return 0;
  if (const double slope = this->GetRescaleSlope();
      (slope < 0 || slope > 0) && (slope != 1 || this->GetRescaleIntercept() != 0))
    vtkWarningMacro(<< this->GetFileName()
                    << ": the values are taken as stored. Its header scales them by " << slope
                    << " and adds " << this->GetRescaleIntercept() << ".");
  if (const vtkMatrix4x4* form =
          this->GetSFormMatrix() != nullptr ? this->GetSFormMatrix() : this->GetQFormMatrix())
  {
    const auto& [x, y, z, unused] = form->Element;
    vtkImageData* image = vtkImageData::GetData(outputs);
    image->SetDirectionMatrix(x[0], x[1], x[2], y[0], y[1], y[2], z[0], z[1], z[2]);
    image->SetOrigin(x[3], y[3], z[3]);
  }
  return 1;
}
