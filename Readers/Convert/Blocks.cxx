#include "Readers/Convert/Blocks.h"

#include "Index/Store/Error.h"

#include <vtkCompositeDataSet.h>
#include <vtkDataAssembly.h>
#include <vtkInformation.h>
#include <vtkMultiBlockDataSet.h>
#include <vtkMultiPieceDataSet.h>
#include <vtkPartitionedDataSetCollection.h>

namespace isoindex
{
namespace
{

using Kind = LayoutNode::Kind;

/// From VTK 9.6 on, AMR data is derived from a collection.
vtkPartitionedDataSetCollection* asCollection(vtkDataObject* data)
{
  auto* sets = vtkPartitionedDataSetCollection::SafeDownCast(data);
  return sets != nullptr && sets->IsA("vtkUniformGridAMR") == 0 ? sets : nullptr;
}

Kind kindOf(vtkDataObject* data)
{
  if (vtkMultiPieceDataSet::SafeDownCast(data) != nullptr)
    return Kind::MultiPiece;
  if (vtkPartitionedDataSet::SafeDownCast(data) != nullptr)
    return Kind::Partitioned;
  if (asCollection(data) != nullptr)
    return Kind::Collection;
  if (vtkCompositeDataSet::SafeDownCast(data) != nullptr)
    return Kind::MultiBlock;
  auto* set = vtkDataSet::SafeDownCast(data);
  return set != nullptr && set->GetNumberOfPoints() > 0 && set->GetNumberOfCells() > 0
             ? Kind::Part
             : Kind::Empty;
}

vtkSmartPointer<vtkDataObject> newComposite(Kind kind)
{
  switch (kind)
  {
  case Kind::MultiBlock:
    return vtkSmartPointer<vtkMultiBlockDataSet>::New();
  case Kind::MultiPiece:
    return vtkSmartPointer<vtkMultiPieceDataSet>::New();
  case Kind::Partitioned:
    return vtkSmartPointer<vtkPartitionedDataSet>::New();
  case Kind::Collection:
    return vtkSmartPointer<vtkPartitionedDataSetCollection>::New();
  default:
    return nullptr;
  }
}

struct Child
{
  vtkDataObject* data = nullptr;
  std::optional<std::string> name{};
};

template <typename Tree, typename Get>
std::vector<Child> childrenOf(Tree* tree, unsigned count, Get get)
{
  std::vector<Child> children;
  for (unsigned number = 0; number < count; ++number)
  {
    Child& child = children.emplace_back(Child{(tree->*get)(number)});
    if (tree->HasMetaData(number) != 0)
      if (const char* name = tree->GetMetaData(number)->Get(vtkCompositeDataSet::NAME()))
        child.name = name;
  }
  return children;
}

std::vector<Child> childrenOf(vtkDataObject* data)
{
  if (auto* blocks = vtkMultiBlockDataSet::SafeDownCast(data))
    return childrenOf(blocks, blocks->GetNumberOfBlocks(), &vtkMultiBlockDataSet::GetBlock);
  if (auto* pieces = vtkPartitionedDataSet::SafeDownCast(data))
    return childrenOf(pieces, pieces->GetNumberOfPartitions(),
                      &vtkPartitionedDataSet::GetPartitionAsDataObject);
  if (auto* sets = asCollection(data))
    return childrenOf(sets, sets->GetNumberOfPartitionedDataSets(),
                      &vtkPartitionedDataSetCollection::GetPartitionedDataSet);
  std::vector<Child> leaves;
  if (vtkCompositeDataSet::SafeDownCast(data) != nullptr)
    for (vtkDataSet* leaf : vtkCompositeDataSet::GetDataSets(data, true))
      leaves.push_back({leaf});
  return leaves;
}

void refuseUnsuitable(vtkDataObject* data, bool isRoot)
{
  if (data == nullptr)
    return;
  const std::string kind = std::string(" (") + data->GetClassName() + ")";

  if (data->IsA("vtkHyperTreeGrid") != 0)
    throw Error("its input is a hyper-tree grid" + kind +
                ". Apply Hyper Tree Grid To Dual Grid or Hyper Tree Grid To Unstructured Grid "
                "first, or use stock Contour.");
  if (isRoot && data->IsA("vtkDataSet") == 0 && data->IsA("vtkCompositeDataSet") == 0)
    throw Error("its input" + kind +
                " has no cells. Make it a grid or a mesh first, as with Table To Structured Grid.");
}

void addNode(const Child& child, Kind parent, std::size_t parentNumber, std::size_t depth,
             Blocks& blocks)
{
  refuseUnsuitable(child.data, depth == 0);
  if (depth >= Layout::deepest)
    throw Error("the blocks of its input nest more than 64 deep.");
  const std::vector<Child> children = childrenOf(child.data);
  const Kind kind = parent == Kind::Collection ? Kind::Partitioned : kindOf(child.data);
  const std::size_t number = blocks.layout.nodes.size();
  blocks.layout.nodes.push_back({kind, child.name, children.size()});
  if (kind == Kind::Part)
    blocks.parts.push_back({vtkDataSet::SafeDownCast(child.data), LayoutNode{parent}.holdsPieces()
                                                                      ? std::optional(parentNumber)
                                                                      : std::nullopt});
  for (const Child& grandchild : children)
    addNode(grandchild, kind, number, depth + 1, blocks);
}

class Assembler
{
public:
  Assembler(const Layout& layout, std::span<const vtkSmartPointer<vtkDataSet>> parts)
      : node_(layout.nodes.begin()), part_(parts.begin())
  {
  }

  /// `tree` is the next node, which is not a leaf.
  void fill(vtkDataObject* tree)
  {
    const std::size_t children = (node_++)->children;
    if (auto* blocks = vtkMultiBlockDataSet::SafeDownCast(tree))
      blocks->SetNumberOfBlocks(children);
    for (unsigned number = 0; number < children; ++number)
    {
      const LayoutNode& node = *node_;
      vtkSmartPointer<vtkDataObject> child = newComposite(node.kind);
      if (child)
        fill(child);
      else if ((node_++)->kind == Kind::Part)
        child = *part_++;
      const auto name = [&](auto* parent)
      {
        if (node.name)
          parent->GetMetaData(number)->Set(vtkCompositeDataSet::NAME(), node.name->c_str());
      };
      if (auto* blocks = vtkMultiBlockDataSet::SafeDownCast(tree))
      {
        blocks->SetBlock(number, child);
        name(blocks);
      }
      else if (auto* pieces = vtkPartitionedDataSet::SafeDownCast(tree))
      {
        pieces->SetPartition(number, child);
        name(pieces);
      }
      else if (auto* sets = vtkPartitionedDataSetCollection::SafeDownCast(tree))
      {
        sets->SetPartitionedDataSet(number, vtkPartitionedDataSet::SafeDownCast(child));
        name(sets);
      }
    }
  }

private:
  std::vector<LayoutNode>::const_iterator node_;
  std::span<const vtkSmartPointer<vtkDataSet>>::iterator part_;
};

} // namespace

Blocks blocksOf(vtkDataObject* data)
{
  Blocks blocks{{{}, {}}, {}};
  addNode({data}, Kind::MultiBlock, 0, 0, blocks);
  if (auto* sets = asCollection(data); sets != nullptr && sets->GetDataAssembly() != nullptr)
    blocks.layout.assembly = sets->GetDataAssembly()->SerializeToXML(vtkIndent());
  return blocks;
}

vtkSmartPointer<vtkDataObject> newCompositeLike(vtkDataObject* data)
{
  return newComposite(kindOf(data));
}

vtkSmartPointer<vtkDataObject> newCompositeLike(const Layout& layout)
{
  return newComposite(layout.nodes.front().kind);
}

void assemble(const Layout& layout, std::span<const vtkSmartPointer<vtkDataSet>> parts,
              vtkDataObject* output)
{
  if (layout.nodes.front().isLeaf())
  {
    if (!parts.empty() && parts.front())
      output->ShallowCopy(parts.front());
    return;
  }
  Assembler(layout, parts).fill(output);
  const vtkNew<vtkDataAssembly> assembly;
  if (auto* sets = vtkPartitionedDataSetCollection::SafeDownCast(output);
      sets != nullptr && !layout.assembly.empty() &&
      assembly->InitializeFromXML(layout.assembly.c_str()))
    sets->SetDataAssembly(assembly);
}

void provideOutput(vtkInformation* port, vtkDataObject* model)
{
  vtkDataObject* present = vtkDataObject::GetData(port);
  if (present == nullptr || present->GetDataObjectType() != model->GetDataObjectType())
    port->Set(vtkDataObject::DATA_OBJECT(), model);
}

} // namespace isoindex
