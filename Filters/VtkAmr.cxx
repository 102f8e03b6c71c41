#include "Filters/VtkAmr.h"

#include "Readers/Convert/VtkVersions.h"

#include <vtkAMRBox.h>
#include <vtkNew.h>
#include <vtkNonOverlappingAMR.h>
#include <vtkOverlappingAMR.h>
#include <vtkStructuredData.h>
#include <vtkUniformGrid.h>

namespace isoindex
{

namespace
{

/// A level without boxes gets the spacing of the one before.
void describeLevels(const PartResult& part, vtkOverlappingAMR* amr)
{
  const AmrHierarchy& hierarchy = *part.hierarchy;
  const Point origin = hierarchy.bounds().corner(0);
  amr->SetOrigin(origin.data());
  Point spacing = hierarchy.boxes().front().spacing;
  for (unsigned level = 0; level < amr->GetNumberOfLevels(); ++level)
  {
    if (const auto box =
            std::ranges::find(hierarchy.boxes(), static_cast<int>(level), &AmrBox::givenLevel);
        box != hierarchy.boxes().end())
      spacing = box->spacing;
    amr->SetSpacing(level, spacing.data());
  }

  std::vector<unsigned> counts(amr->GetNumberOfLevels());
  for (const PartResult& own : part.boxes)
  {
    const AmrBox& box = hierarchy.boxes()[own.box];
    std::array<int, 3> dimensions{};
    std::ranges::copy(hierarchy.imageOf(box).dimensions, dimensions.begin());
    const int description = vtkStructuredData::GetDataDescription(dimensions.data());
    if (&own == &part.boxes.front())
      amr->SetGridDescription(description);
    amr->SetAMRBox(box.givenLevel, counts[box.givenLevel]++,
                   vtkAMRBox(box.origin.data(), dimensions.data(), box.spacing.data(),
                             origin.data(), description));
  }
}

} // namespace

vtkSmartPointer<vtkDataObject> newAmrLike(const AmrLevels& levels)
{
  if (levels.isOverlapping)
    return vtkSmartPointer<vtkOverlappingAMR>::New();
  return vtkSmartPointer<vtkNonOverlappingAMR>::New();
}

void fillAmr(const PartResult& part, std::span<const vtkSmartPointer<vtkDataSet>> grids,
             vtkDataObject* output)
{
  auto* amr = vtkUniformGridAMR::SafeDownCast(output);
  if (amr == nullptr || part.boxes.empty())
    return;
  std::vector<unsigned> counts;
  std::vector<std::pair<unsigned, unsigned>> places;
  for (const PartResult& own : part.boxes)
  {
    const std::size_t level = part.hierarchy->boxes()[own.box].givenLevel;
    counts.resize(std::max(counts.size(), level + 1));
    places.emplace_back(level, counts[level]++);
  }
  setBoxCounts(amr, counts);
  if (auto* overlapping = vtkOverlappingAMR::SafeDownCast(amr))
    describeLevels(part, overlapping);
  for (std::size_t box = 0; box < grids.size(); ++box)
    if (grids[box])
    {
      const vtkNew<vtkUniformGrid> grid;
      grid->ShallowCopy(grids[box]);
      amr->SetDataSet(places[box].first, places[box].second, grid);
    }
}

} // namespace isoindex
