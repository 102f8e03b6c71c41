// What `isoindex info` and `isoindex verify` need of an index beyond the public library.
#include "Index/Store/CompanionFiles.h"
#include "Index/Store/Costs.h"
#include "Index/Store/ManifestJson.h"
#include "Index/Store/Sources.h"
#include "Index/Store/Verify.h"
#include "Plugin/Python/Bindings/Conversions.h"

namespace isoindex::python
{

namespace
{

/// A JSON list: the source files, the manifest, and then the content of each step.
nb::bytes describe(nb::handle path)
{
  const Store store(textOf(path));
  const auto sources = [&]
  {
    const std::string known = readText(store.pages(store.manifest().sources));
    return sourcesToJson(known, sourceFilesBeside(sourcePaths(known)));
  };
  std::string text(1, '[');
  text.append(store.reading("the list of source files", 0, sources))
      .append(",")
      .append(manifestToJson(store.manifest()));
  for (std::size_t step = 0; step < store.manifest().steps.size(); ++step)
    text.append(",").append(stepToJson(*store.step(step)));
  text.append("]");
  return nb::bytes(text.data(), text.size());
}

/// The last step that is not after the time, whatever the index's own rule.
std::size_t stepBefore(nb::handle path, double time)
{
  Manifest manifest = Store(textOf(path)).manifest();
  manifest.settings.timeRule = TimeRule::Previous;
  return manifest.stepAt(time);
}

nb::list costRows(nb::handle path, std::size_t step, nb::handle scalar)
{
  nb::list rows;
  for (const Cost& row : readCosts(Store(textOf(path)), step, textOf(scalar)))
    rows.append(nb::make_tuple(row.isovalue, static_cast<double>(row.activeMetaCells),
                               row.triangles, row.bytes));
  return rows;
}

nb::list verify(nb::handle path, nb::handle observer)
{
  Unlocked unlocked;
  const Progress progress = unlocked.progress(observer);
  nb::list findings;
  for (const std::string& finding :
       unlocked.run([&, index = textOf(path)] { return verifyIndex(index, progress); }))
    findings.append(strOf(finding));
  return findings;
}

} // namespace

void addInspection(nb::module_& module)
{
  module.def("describe", describe);
  module.def("step_before", stepBefore);
  module.def("costs", costRows);
  module.def("verify", verify);
}

} // namespace isoindex::python
