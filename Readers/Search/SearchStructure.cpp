#include "Readers/Search/SearchStructure.h"

#include "Readers/Search/IntervalTree.h"

namespace isoindex
{
namespace
{

/// One tree for each channel.
class IntervalTrees final : public SearchStructure
{
public:
  explicit IntervalTrees(const Store& store) : store_(store) {}

  const char* name() const override { return "IntervalTree"; }

  SearchResult find(const SearchQuery& query) override
  {
    const Manifest& manifest = store_.manifest();
    const auto& fields = manifest.steps[query.step].fields;
    const StepField& stored = *std::ranges::find(fields, query.field, &StepField::field);
    return store_.reading(manifest.fields[query.field].name, query.step,
                          [&]
                          {
                            PageReader tree = store_.pages(stored.channels[query.component].search);
                            SearchResult result{stabIntervalTree(tree, query.isovalue)};
                            result.bytesRead = tree.pagesRead() * pageSize;
                            return result;
                          });
  }

private:
  const Store& store_;
};

} // namespace

std::unique_ptr<SearchStructure> openSearchStructure(const Store& store)
{
  return std::make_unique<IntervalTrees>(store);
}

} // namespace isoindex
