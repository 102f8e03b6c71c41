#include "vtkIsoIndexInspector.h"

#include "Index/Store/ManifestJson.h"
#include "Index/Store/Sources.h"
#include "Index/Store/Verify.h"
#include "Readers/Input/SourceFiles.h"
#include "Readers/Pipeline/Reporting.h"

#include <vtkObjectFactory.h>

using namespace isoindex;

vtkStandardNewMacro(vtkIsoIndexInspector);

void vtkIsoIndexInspector::ReadManifest()
{
  this->ManifestText.clear();
  const auto read = [this]
  {
    const Store store(this->FileName);
    Manifest byPrevious = store.manifest();
    byPrevious.settings.timeRule = TimeRule::Previous;
    this->StepAtTime = static_cast<int>(byPrevious.stepAt(this->Time));
    std::string text(1, '[');
    text.append(manifestToJson(store.manifest()));
    for (std::size_t step = 0; step < store.manifest().steps.size(); ++step)
      text.append(",").append(stepToJson(*store.step(step)));
    this->ManifestText = text + "]";
    const auto sources = [&]
    {
      const std::string known = readText(store.pages(store.manifest().sources));
      return sourcesToJson(known, sourceFilesBeside(sourcePaths(known)));
    };
    this->SourcesText = store.reading("the list of source files", 0, sources);
  };
  if (const auto failure = errorMessageOf(this->FileName, read))
    vtkErrorMacro(<< *failure);
}

void vtkIsoIndexInspector::Verify()
{
  std::vector<std::string> findings;
  const auto verify = [&] { findings = verifyIndex(this->FileName, progressOf(this)); };
  if (const auto failure = errorMessageOf("The check of " + this->FileName, verify))
    findings.push_back(*failure);
  for (const std::string& finding : findings)
    vtkErrorMacro(<< finding);
}
