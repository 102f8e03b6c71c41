#include "Index/Build/Stored/StoredStep.h"

#include "Index/Build/Stored/StoredAmr.h"
#include "Index/Build/Stored/StoredGrid.h"
#include "Index/Build/Stored/StoredMesh.h"

namespace isoindex
{

StepInput storedStep(Store& store, std::size_t step, FieldChoice& choice,
                     std::vector<double> fillValues, BuildContext& context,
                     const Progress& progress)
{
  const Manifest& manifest = store.manifest();
  std::erase_if(fillValues, [&](double value)
                { return std::ranges::count(manifest.settings.fillValues, value) > 0; });
  const auto content = store.step(step);
  StepInput input{manifest.hasTime ? std::optional(manifest.steps[step].time) : std::nullopt,
                  manifest.layouts[manifest.steps[step].layout],
                  {},
                  content->fieldData,
                  content->texts,
                  content->probe};
  const std::vector<Layout::Group> groups = input.layout.groups();
  for (const Part& part : content->parts)
  {
    const std::size_t number = input.parts.size();
    const StoredValues values(store, step, number, choice, fillValues);
    choice.note(values.fields());
    const Progress ofPart = stepProgress(progress, number, content->parts.size());
    const auto read = [&]
    {
      if (manifest.grids[part.grid].isAmr())
        return storedAmr(store, step, part, values);
      return manifest.grids[part.grid].isMesh()
                 ? storedMesh(store, step, part, values, context, ofPart)
                 : storedGrid(store, step, part, values, context.budget.slab / 2);
    };
    PartInput& own = input.parts.emplace_back(store.reading("the mesh", step, read));
    own.fieldData = part.fieldData;
    if (own.shape.isMesh() && groups[number].hasSeveral)
      own.pieceOf = groups[number].number;
  }
  return input;
}

} // namespace isoindex
