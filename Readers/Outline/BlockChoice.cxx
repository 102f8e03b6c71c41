#include "Readers/Outline/BlockChoice.h"

#include "Readers/Convert/Blocks.h"

#include <vtkCompositeDataSet.h>
#include <vtkDataAssembly.h>
#include <vtkDataAssemblyUtilities.h>
#include <vtkNew.h>
#include <vtkPolyData.h>

namespace isoindex
{

vtkSmartPointer<vtkDataAssembly> blockTreeOf(const Layout& layout)
{
  if (layout.nodes.front().isLeaf() || layout.nodes.front().holdsPieces())
    return nullptr;
  const vtkSmartPointer<vtkDataObject> blocks = newCompositeLike(layout);
  const vtkNew<vtkPolyData> empty;
  assemble(layout, std::vector<vtkSmartPointer<vtkDataSet>>(layout.nodes.size(), empty.Get()),
           blocks);
  auto tree = vtkSmartPointer<vtkDataAssembly>::New();
  return vtkDataAssemblyUtilities::GenerateHierarchy(vtkCompositeDataSet::SafeDownCast(blocks),
                                                     tree)
             ? tree
             : nullptr;
}

BlockChoice chooseBlocks(const Layout& layout, const std::vector<std::string>& selectors)
{
  const vtkSmartPointer<vtkDataAssembly> tree =
      selectors.empty() || std::ranges::count(selectors, "/") > 0 ? nullptr : blockTreeOf(layout);
  if (!tree)
    return {};

  // VTK's composite ids are the places in the layout's nodes.
  BlockChoice choice;
  std::vector<bool> isChosen(layout.nodes.size());
  for (const std::string& selector : selectors)
  {
    std::vector<unsigned> ids;
    if (selector.starts_with('/'))
      ids = vtkDataAssemblyUtilities::GetSelectedCompositeIds({selector}, tree);
    for (unsigned id = 0; id < layout.nodes.size(); ++id)
      if (layout.nodes[id].name == selector)
        ids.push_back(id);
    for (const unsigned id : ids)
      isChosen.at(id) = true;
    if (ids.empty())
      choice.unknown.push_back(selector);
  }

  for (std::size_t id = 0, toCome = 0; id < layout.nodes.size(); ++id)
  {
    // `toCome` counts the nodes that a chosen subtree still has.
    const bool isTaken = toCome > 0 || isChosen[id];
    toCome = isTaken ? std::max<std::size_t>(toCome, 1) - 1 + layout.nodes[id].children : 0;
    if (layout.nodes[id].kind == LayoutNode::Kind::Part)
      choice.parts.push_back(isTaken);
  }
  return choice;
}

} // namespace isoindex
