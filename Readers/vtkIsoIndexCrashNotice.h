/**
 * @class vtkIsoIndexCrashNotice
 * @brief Ends the isoindex command with a message that names the file, should a reader crash.
 *
 * It replaces the process's handlers of fatal signals, so it is for the command alone.
 */
#ifndef vtkIsoIndexCrashNotice_h
#define vtkIsoIndexCrashNotice_h

#include "vtkIsoIndexReadersModule.h"

#include <vtkObject.h>

class VTKISOINDEXREADERS_EXPORT vtkIsoIndexCrashNotice : public vtkObject
{
public:
  static vtkIsoIndexCrashNotice* New();
  vtkTypeMacro(vtkIsoIndexCrashNotice, vtkObject);
  vtkIsoIndexCrashNotice(const vtkIsoIndexCrashNotice&) = delete;
  void operator=(const vtkIsoIndexCrashNotice&) = delete;

  /// While the list is not empty, a crash or a call of `exit` is reported. The message names the
  /// listed file that is open, or else the first.
  void AddFileName(const char* name);
  void ClearFileNames();

protected:
  vtkIsoIndexCrashNotice() = default;
  ~vtkIsoIndexCrashNotice() override { this->ClearFileNames(); }
};

#endif
