"""Derived fields are those of ParaView's Gradient."""

import numpy as np
import pytest
from contours import assert_agrees, values_of, vtk_contour
from datasets import attach, centres_of, copy_of, honeycomb, image, mesh_of, positions_of, subset
from images import contour_of, indexed, output_of, source_of, write_index, write_xml
from paraview import simple
from programs import isoindex
from stored import GRIDS, KINDS, assert_derived, data_of, flow, in_order, names_in
from vtkmodules import vtkCommonDataModel as model

ALL = ["q-criterion", "vorticity", "divergence"]
CELLS = ["TETRA", "VOXEL", "HEXAHEDRON", "WEDGE", "PYRAMID", "TRIANGLE", "QUAD"]
CELLS += ["QUADRATIC_TETRA", "LAGRANGE_HEXAHEDRON", "POLYHEDRON"]


def with_flow(data, association="POINTS", kind="f4"):
    at_cells = association == "CELLS"
    values = flow(centres_of(data) if at_cells else positions_of(data))
    attach(data.GetAttributes(int(at_cells)), "U", values.astype(kind))
    return data


@pytest.mark.parametrize("association", ["POINTS", "CELLS"])
@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_of_grid(index, kind, association):
    data = with_flow(KINDS[kind](), association)
    indexed(index, data, Derive=ALL, MetaCellSize=4)
    assert_derived(data_of(index), source_of(data), association)


@pytest.mark.parametrize("association", ["POINTS", "CELLS"])
@pytest.mark.parametrize("name", CELLS)
def test_each_kind_of_cell(index, name, association):
    data = with_flow(mesh_of(getattr(model, f"VTK_{name}"), 3, 2), association, "f8")
    indexed(index, data, Derive=ALL)
    assert_derived(data_of(index), source_of(data), association, near=1e-4)


@pytest.mark.parametrize("association", ["POINTS", "CELLS"])
def test_hexagonal_prisms(index, association):
    data = with_flow(honeycomb(3), association, "f8")
    indexed(index, data, Derive=ALL)
    # ParaView 6.1 takes a node's parametric position from a table, and we search for it.
    assert_derived(data_of(index), source_of(data), association, near=1e-3)


@pytest.mark.parametrize("name", [*CELLS[:5], "QUADRATIC_TETRA", "HEXAGONAL_PRISM"])
def test_a_linear_velocity(index, name):
    """These prisms have nearly straight corners, where ParaView 6.1's Gradient is unstable."""
    data = mesh_of(getattr(model, f"VTK_{name}"), 3, 2)
    gradient = np.array([[1.0, 2, 3], [-4, 5, 6], [7, -9, 8]])
    attach(data.GetPointData(), "U", positions_of(data) @ gradient.T)
    indexed(index, data, Derive=ALL)
    ours = data_of(index).GetPointData()
    assert np.allclose(values_of(ours, "Divergence"), np.trace(gradient), rtol=1e-4)
    assert np.allclose(
        values_of(ours, "Q Criterion"), -np.trace(gradient @ gradient) / 2, atol=1e-2
    )
    assert np.allclose(values_of(ours, "Vorticity"), [-15, -4, -6], rtol=1e-4)


@pytest.mark.parametrize("kind", GRIDS)
def test_flat_grids(index, kind):
    indexed(index, data := with_flow(GRIDS[kind]((20, 17, 1))), Derive=ALL)
    assert_derived(data_of(index), source_of(data))


@pytest.mark.parametrize("association", ["POINTS", "CELLS"])
def test_slabs_of_a_file_leave_no_seam(tmp_path, index, association):
    file = write_xml(tmp_path / "a.vti", with_flow(image((60, 50, 70)), association))
    isoindex("build", file, "-o", index, "--derive", *ALL, "--memory-limit", 1)
    assert_derived(ours := data_of(index), simple.OpenDataFile(str(file)), association)
    surface = contour_of(simple.OpenDataFile(str(index)), [0.01], "Q Criterion", association)
    assert_agrees(output_of(surface), vtk_contour(ours, [0.01], "Q Criterion", association))


def test_a_mesh_beyond_the_memory_limit(index):
    data = with_flow(mesh_of(model.VTK_HEXAHEDRON, 24))
    indexed(index, data)
    write_index(index, simple.OpenDataFile(str(index)), Derive=ALL, MemoryLimit=1)
    assert_derived(data_of(index), source_of(data))


@pytest.mark.parametrize("association", ["POINTS", "CELLS"])
def test_the_partitions_of_a_mesh_give_the_values_of_the_whole(index, association):
    whole = with_flow(mesh_of(model.VTK_HEXAHEDRON, 6), association)
    halves, pieces = np.array_split(np.arange(216), 2), model.vtkPartitionedDataSet()
    for number, half in enumerate(halves):
        pieces.SetPartition(number, subset(whole, half))
    indexed(index, pieces, Derive=["vorticity"])
    gradient = simple.Gradient(
        Input=source_of(whole), ScalarArray=[association, "U"], ComputeVorticity=1
    )
    kind = int(association == "CELLS")
    for number, half in enumerate(halves):
        sides = data_of(index).GetPartition(number), subset(output_of(gradient), half)
        a, b = (
            values_of(side.GetAttributes(kind), "Vorticity")[in_order(side)[kind]] for side in sides
        )
        assert np.abs(a - b).max() < 1e-5


def test_blocks_without_the_velocity_get_none(index):
    tree = model.vtkMultiBlockDataSet()
    for number, data in enumerate(
        (with_flow(KINDS["mesh"]()), with_flow(image((7, 8, 9))), image((3, 3, 3)))
    ):
        tree.SetBlock(number, data)
    indexed(index, tree, Derive=ALL)
    for number in range(2):
        assert_derived(data_of(index).GetBlock(number), source_of(tree.GetBlock(number)))
    assert names_in(data_of(index).GetBlock(2).GetPointData()) == {"f"}


def test_three_scalars_and_storing_only_the_result(tmp_path, index):
    vector = with_flow(image((12, 11, 10)))
    scalars = copy_of(vector)
    scalars.GetPointData().RemoveArray("U")
    for name, values in zip("uvw", values_of(vector.GetPointData(), "U").T, strict=True):
        attach(scalars.GetPointData(), name, values)
    file = write_xml(tmp_path / "a.vti", scalars)
    isoindex(
        "build", file, "-o", index, "--derive", *ALL, "--velocity", *"uvw", "-f", "Q Criterion"
    )
    assert_derived(data_of(index), source_of(vector))
    assert names_in(data_of(index).GetPointData()) == {"Q Criterion", "Vorticity", "Divergence"}
    isoindex("build", file, "-o", index, "--append")
    assert_derived(data_of(index, 1), source_of(vector))
    assert len(names_in(data_of(index, 1).GetPointData())) == 3


def test_a_file_with_only_a_vector(tmp_path, index):
    data = with_flow(image((12, 11, 10)))
    data.GetPointData().RemoveArray("f")
    isoindex("build", write_xml(tmp_path / "a.vti", data), "-o", index, "--derive", "q-criterion")
    said = isoindex(
        "contour", index, "-o", tmp_path / "q.vtp", "-f", "Q Criterion", "-v", 0.01
    ).stdout
    assert (
        f"{vtk_contour(data_of(index), [0.01], 'Q Criterion').GetNumberOfCells():,} triangles"
        in said
    )
    isoindex("build", tmp_path / "a.vti", "-o", index)
    isoindex("contour", index, "-o", tmp_path / "q.vtp", "-v", 0.5)


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"Derive": ALL}, "no vector to derive fields from, or several"),
        ({"Derive": ALL, "Velocity": ["f"]}, 'no vector of three components named "f"'),
        ({"Derive": ALL, "Velocity": ["f", "f"]}, "one vector, or three scalars"),
        ({"Derive": ALL, "Velocity": ["f", "f", "w"]}, "does not have the scalars"),
        ({"Derive": ["helicity"]}, '"helicity" cannot be derived'),
    ],
)
def test_refusals(index, messages, options, said):
    data = with_flow(image((4, 4, 4)))
    attach(data.GetPointData(), "B", flow(positions_of(data)))
    write_index(index, source_of(data), **options)
    assert said in (message := messages.take())
    assert str(index) in message
    assert not index.exists()
