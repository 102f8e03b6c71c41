"""Multi-block and partitioned input keeps its structure, and what cannot be indexed is named."""

import pytest
from contours import assert_blocks_agree, both_ways
from datasets import curvilinear, image, leaves_of, mesh_of, with_field
from images import contour_of, indexed, output_of, report, source_of
from paraview import simple
from vtkmodules import vtkCommonDataModel as vtk

NAME = vtk.vtkCompositeDataSet.NAME()


def tree(kind, children):
    """`children` maps names, or numbers for no name, to data."""
    node = kind()
    put = next(
        getattr(node, name)
        for name in ("SetBlock", "SetPartitionedDataSet", "SetPartition")
        if hasattr(node, name)
    )
    for number, (name, child) in enumerate(children.items()):
        put(number, child)
        if isinstance(name, str):
            node.GetMetaData(number).Set(NAME, name)
    return node


def structure_of(data):
    if data is None or not data.IsA("vtkCompositeDataSet"):
        return None
    walk = data.NewTreeIterator()
    walk.SkipEmptyNodesOff()
    walk.VisitOnlyLeavesOff()
    walk.InitTraversal()
    nodes = [data.GetClassName()]
    while not walk.IsDoneWithTraversal():
        node = walk.GetCurrentDataObject()
        name = walk.GetCurrentMetaData().Get(NAME)
        composite = node is not None and node.IsA("vtkCompositeDataSet")
        nodes.append((walk.GetCurrentFlatIndex(), name, composite and node.GetClassName()))
        walk.GoToNextItem()
    return nodes


def nested():
    no_field = mesh_of(vtk.VTK_HEXAHEDRON, 2)
    no_field.GetPointData().GetArray("f").SetName("other")
    pieces = tree(vtk.vtkMultiPieceDataSet, {0: mesh_of(vtk.VTK_WEDGE), 1: image((9, 9, 9))})
    inner = {"wall": mesh_of(vtk.VTK_QUAD), "gone": None, "pieces": pieces, "bare": no_field}
    return tree(
        vtk.vtkMultiBlockDataSet,
        {
            'fluid <"&"> 流体': mesh_of(vtk.VTK_TETRA),
            1: curvilinear((12, 11, 10)),
            "empty": vtk.vtkUnstructuredGrid(),
            "inner": tree(vtk.vtkMultiBlockDataSet, inner),
            "none": vtk.vtkMultiBlockDataSet(),
        },
    )


def collection():
    def partitions(*parts):
        return tree(vtk.vtkPartitionedDataSet, dict(enumerate(parts)))

    sets = {
        "a": partitions(mesh_of(vtk.VTK_TETRA)),
        "b": partitions(),
        "c": partitions(image((9, 8, 7))),
    }
    data = tree(vtk.vtkPartitionedDataSetCollection, sets)
    assembly = vtk.vtkDataAssembly()
    assembly.AddDataSetIndices(assembly.AddNode("solids"), [0, 2])
    data.SetDataAssembly(assembly)
    return data


@pytest.mark.parametrize("make", [nested, collection])
def test_blocks_keep_their_structure_and_names(index, make):
    data = make()
    for output in both_ways(index, data, [0.3]):
        assert structure_of(output) == structure_of(data)
        assert_blocks_agree(output, data, [0.3])
        for name in ("MetaCellsTotal", "MetaCellsRead", "BytesRead"):
            assert report(output, name) == sum(report(leaf, name) for leaf in leaves_of(output))
    reader = simple.OpenDataFile(str(index))
    assert structure_of(output_of(reader)) == structure_of(data)
    cells = simple.ExtractActiveCells(Input=reader, Field=["POINTS", "f"], ValueRange=[0, 1])
    assert structure_of(output_of(cells)) == structure_of(data)


def test_a_data_assembly_is_kept(index):
    for output in both_ways(index, collection(), [0.3]):
        assembly = output.GetDataAssembly()
        assert assembly.GetDataSetIndices(assembly.FindFirstNodeWithName("solids")) == (0, 2)


def test_a_block_that_the_surface_misses_is_not_read(index):
    far = with_field(mesh_of(vtk.VTK_TETRA), lambda positions: positions[:, 0] + 50)
    data = tree(vtk.vtkMultiBlockDataSet, {0: mesh_of(vtk.VTK_TETRA), 1: far})
    near, missed = leaves_of(output_of(contour_of(indexed(index, data), [0.3])))
    assert report(near, "MetaCellsRead") > 0 == report(missed, "MetaCellsRead")


def test_a_live_reader_changes_between_blocks_and_one_dataset(tmp_path):
    indexed(tmp_path / "one.isoindex", mesh_of(vtk.VTK_TETRA))
    reader = indexed(tmp_path / "many.isoindex", nested())
    surface = contour_of(reader, [0.3])
    assert_blocks_agree(output_of(surface), nested(), [0.3])
    reader.FileName = str(tmp_path / "one.isoindex")
    assert_blocks_agree(output_of(surface), mesh_of(vtk.VTK_TETRA), [0.3])


def test_a_hyper_tree_grid_is_refused_with_advice_that_works(index, messages):
    trees = simple.HyperTreeGridRandom()
    simple.SaveData(str(index), trees)
    text = messages.take()
    assert all(
        part in text
        for part in (str(index), "vtkHyperTreeGrid", "To Dual Grid", "To Unstructured Grid")
    )
    assert not index.exists()
    for convert in (simple.HyperTreeGridToDualGrid, simple.HyperTreeGridToUnstructuredGrid):
        simple.SaveData(str(index), convert(Input=trees))
        assert (
            output_of(
                contour_of(simple.OpenDataFile(str(index)), [1.5], "Depth")
            ).GetNumberOfCells()
            > 0
        )


def test_a_scan_of_amr_data_is_a_list_of_one_surface():
    amr = simple.AMRGaussianPulseSource()
    output = output_of(contour_of(amr, [0.00005], "Gaussian-Pulse", "CELLS"))
    assert output.GetNumberOfBlocks() == 1
    assert output.GetBlock(0).GetNumberOfCells() > 0


def test_an_empty_dataset_gives_an_empty_surface():
    surface = simple.IndexedContour(Input=source_of(vtk.vtkUnstructuredGrid()), Isosurfaces=[1])
    assert output_of(surface).GetNumberOfPoints() == 0
