// Converts between VTK's composite datasets and a `Layout` with a list of parts.
#pragma once

#include "Index/Store/Layout.h"

#include <vtkDataSet.h>
#include <vtkSmartPointer.h>

#include <span>

namespace isoindex
{

struct Blocks
{
  struct Part
  {
    vtkDataSet* data = nullptr;
    std::optional<std::size_t> pieceOf; ///< As in `PartInput`.
  };

  Layout layout;
  std::vector<Part> parts; ///< The datasets that have a cell.
};

/// Throws Error, whose message is a cause that names the kind of data and what to do instead.
/// AMR data counts as a list of blocks.
Blocks blocksOf(vtkDataObject* data);

/// An empty composite of the kind that `data` or the layout has, or null if that is one dataset.
vtkSmartPointer<vtkDataObject> newCompositeLike(vtkDataObject* data);
vtkSmartPointer<vtkDataObject> newCompositeLike(const Layout& layout);

/// Makes `output` the layout's tree with these parts. It must be of the root's kind.
void assemble(const Layout& layout, std::span<const vtkSmartPointer<vtkDataSet>> parts,
              vtkDataObject* output);

/// Gives the port an object of the model's class, unless it has one.
void provideOutput(vtkInformation* port, vtkDataObject* model);

} // namespace isoindex
