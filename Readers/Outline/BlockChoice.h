// The tree of an index's blocks, and the parts that selectors in it choose.
#pragma once

#include "Index/Store/Layout.h"

#include <vtkSmartPointer.h>

class vtkDataAssembly;

namespace isoindex
{

/// As ParaView's Extract Block shows it. Null if the layout has no blocks to choose from.
vtkSmartPointer<vtkDataAssembly> blockTreeOf(const Layout& layout);

struct BlockChoice
{
  std::vector<bool> parts;          ///< Empty means all.
  std::vector<std::string> unknown; ///< The selectors that match nothing.
};

/// A selector is a path such as "/Root/inlet", or a block's own name. No selector means all.
BlockChoice chooseBlocks(const Layout& layout, const std::vector<std::string>& selectors);

} // namespace isoindex
