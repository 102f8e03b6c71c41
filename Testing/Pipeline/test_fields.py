"""Cell-centred fields, and the components and magnitudes of vectors."""

import numpy as np
import pytest
from contours import GHOSTS, assert_agrees, both_ways, values_of, vtk_contour
from datasets import (
    attach,
    centres_of,
    curvilinear,
    image,
    leaves_of,
    mesh_of,
    mixed,
    positions_of,
    rectilinear,
    ripple,
    run,
    subset,
    uneven,
    unstructured,
)
from images import contour_of, indexed, output_of, source_of, write_index, write_xml
from meshes import bytes_of
from paraview import simple
from vtkmodules.vtkCommonDataModel import VTK_HEXAHEDRON, VTK_TETRA, vtkPartitionedDataSet
from vtkmodules.vtkFiltersCore import vtkAppendFilter, vtkAppendPolyData
from vtkmodules.vtkFiltersExtraction import vtkExtractGrid

KINDS = {
    "image": lambda: image((20, 17, 14)),
    "flat": lambda: image((40, 1, 30)),
    "rectilinear": lambda: rectilinear(uneven(20), uneven(17), uneven(14)),
    "curvilinear": lambda: curvilinear((20, 17, 14)),
    "tetrahedra": lambda: mesh_of(VTK_TETRA),
    "mixed": lambda: mixed(10, [12, 13, 14]),
}


def with_cell_field(data, name="c"):
    attach(data.GetCellData(), name, ripple(centres_of(data), 1.0))
    return data


def vectors_at(positions):
    return np.column_stack([ripple(positions, phase) for phase in range(3)])


def joined(output):
    surface = vtkAppendPolyData()
    for leaf in leaves_of(output):
        surface.AddInputData(leaf)
    surface.Update()
    return surface.GetOutput()


def assert_same_triangles(ours, theirs):
    """Pieces are not welded to each other, so their borders stay open."""
    assert_agrees(ours, theirs, borders=False)


@pytest.mark.parametrize("kind", KINDS)
def test_a_cell_field_is_averaged_with_no_seam(index, kind):
    data = with_cell_field(KINDS[kind]())
    expected = vtk_contour(data, [0.2], "c", "CELLS")
    for surface in both_ways(index, data, [0.2], "c", "CELLS"):
        assert_agrees(surface, expected)
        assert surface.GetNumberOfPoints() == expected.GetNumberOfPoints()
        assert set(values_of(surface.GetPointData(), "c")) == {np.float32(0.2)}


@pytest.mark.parametrize("kind", ["image", "curvilinear", "tetrahedra"])
def test_hidden_cells_do_not_count_in_an_average(index, kind):
    data = with_cell_field(KINDS[kind]())
    hidden = np.random.default_rng(0).random(data.GetNumberOfCells()) < 0.2
    values_of(data.GetCellData(), "c")[hidden] = 1e6
    attach(data.GetCellData(), GHOSTS, np.uint8(32 * hidden))
    for surface in both_ways(index, data, [0.2], "c", "CELLS"):
        assert_agrees(surface, vtk_contour(data, [0.2], "c", "CELLS"))


def test_an_image_read_in_slabs_has_the_averages_of_the_whole(tmp_path):
    data = image((70, 60, 50))
    attach(data.GetCellData(), "v", vectors_at(centres_of(data)))
    reader = simple.OpenDataFile(str(write_xml(tmp_path / "a.vti", data)))
    write_index(tmp_path / "a.isoindex", reader, MemoryLimit=1)
    surface = contour_of(simple.OpenDataFile(str(tmp_path / "a.isoindex")), [0.2], "v_Y", "CELLS")
    attach(data.GetCellData(), "c", values_of(data.GetCellData(), "v")[:, 1])
    assert_agrees(output_of(surface), vtk_contour(data, [0.2], "c", "CELLS"))


def pieces_of(mesh, ghosts):
    x = centres_of(mesh)[:, 0]
    for low, high in ((-9, 2.7), (2.7, 5.2), (5.2, 99)):
        reach = 1.5 if ghosts else 0
        cells = np.flatnonzero((x >= low - reach) & (x < high + reach))
        piece = subset(mesh, cells)
        piece.GetCellData().RemoveArray("vtkOriginalCellIds")
        attach(piece.GetCellData(), GHOSTS, np.uint8((x[cells] < low) | (x[cells] >= high)))
        yield piece


@pytest.mark.parametrize("ghosts", [False, True])
@pytest.mark.parametrize("form", ["partitions", "appended", "pvtu"])
def test_there_is_no_seam_between_the_pieces_of_a_mesh(tmp_path, index, form, ghosts):
    mesh = with_cell_field(mesh_of(VTK_HEXAHEDRON))
    pieces = list(pieces_of(mesh, ghosts))
    if form == "pvtu":
        names = [write_xml(tmp_path / f"{n}.vtu", piece).name for n, piece in enumerate(pieces)]
        (tmp_path / "all.pvtu").write_text(
            '<VTKFile type="PUnstructuredGrid"><PUnstructuredGrid GhostLevel="0">'
            '<PPoints><PDataArray type="Float32" NumberOfComponents="3"/></PPoints><PCellData>'
            f'<PDataArray type="Float32" Name="c"/><PDataArray type="UInt8" Name="{GHOSTS}"/>'
            "</PCellData>"
            + "".join(f'<Piece Source="{name}"/>' for name in names)
            + "</PUnstructuredGrid></VTKFile>"
        )
        source = simple.OpenDataFile(str(tmp_path / "all.pvtu"))
    elif form == "appended":
        append = vtkAppendFilter()
        for piece in pieces:
            append.AddInputData(piece)
        append.Update()
        source = source_of(append.GetOutput())
    else:
        partitions = vtkPartitionedDataSet()
        for number, piece in enumerate(pieces):
            partitions.SetPartition(number, piece)
        source = source_of(partitions)

    sizes = []
    reader = source.GetClientSideObject()
    reader.AddObserver(
        "EndEvent", lambda *_: sizes.append(reader.GetOutputDataObject(0).GetNumberOfElements(1))
    )
    write_index(index, source, MetaCellSize=4)
    if form == "pvtu":
        assert sizes == [piece.GetNumberOfCells() for piece in pieces]
    for given in (simple.OpenDataFile(str(index)), source):
        surface = joined(output_of(contour_of(given, [0.2], "c", "CELLS")))
        assert_same_triangles(surface, vtk_contour(mesh, [0.2], "c", "CELLS"))


def test_there_is_no_seam_between_structured_pieces(index):
    grid = with_cell_field(curvilinear((20, 17, 14)))
    partitions = vtkPartitionedDataSet()
    for number, (first, last) in enumerate([(0, 7), (7, 19)]):
        cut = vtkExtractGrid()
        cut.SetVOI(first, last, 0, 16, 0, 13)
        partitions.SetPartition(number, run(cut, grid))
    for output in both_ways(index, partitions, [0.2], "c", "CELLS"):
        assert_same_triangles(joined(output), vtk_contour(grid, [0.2], "c", "CELLS"))


def test_a_baffle_within_one_piece_keeps_its_two_sides(index):
    mesh = with_cell_field(unstructured(image((9, 9, 9))))
    positions = positions_of(mesh)
    on_baffle = (positions[:, 0] == 2) & (positions[:, 1] < 3)
    twins = np.arange(len(positions))
    for point in np.flatnonzero(on_baffle):
        twins[point] = mesh.GetPoints().InsertNextPoint(positions[point])
    mesh.GetPointData().Initialize()
    ids = np.asarray(mesh.GetCells().GetConnectivityArray()).reshape(-1, 8)
    behind = centres_of(mesh)[:, 0] > 2
    ids[behind] = twins[ids[behind]]
    for surface in both_ways(index, mesh, [0.5], "c", "CELLS"):
        assert_agrees(surface, vtk_contour(mesh, [0.5], "c", "CELLS"))


@pytest.mark.parametrize("kind", ["image", "curvilinear", "mixed"])
@pytest.mark.parametrize("association", ["POINTS", "CELLS"])
def test_components_and_magnitudes(index, kind, association):
    data = KINDS[kind]()
    at_cells = association == "CELLS"
    attributes = data.GetCellData() if at_cells else data.GetPointData()
    vectors = vectors_at(centres_of(data) if at_cells else positions_of(data)).astype(np.float64)
    attach(attributes, "v", vectors)
    reader = indexed(index, data, MetaCellSize=5)
    length = np.sqrt(np.sum(vectors**2, axis=1))
    for name, values in {
        "v_Y": vectors[:, 1],
        "v_2": vectors[:, 2],
        "v_Magnitude": length,
        "v": length,
    }.items():
        reference = data.NewInstance()
        reference.DeepCopy(data)
        attach(reference.GetAttributes(int(at_cells)), "plain", values)
        expected = vtk_contour(reference, [0.4], "plain", association)
        for source in (reader, source_of(data)):
            surface = output_of(contour_of(source, [0.4], name, association))
            assert_agrees(surface, expected)
            assert surface.GetAttributes(int(at_cells)).GetArray("v").GetNumberOfComponents() == 3
    offered = reader.CellData if at_cells else reader.PointData
    assert offered["v_Magnitude"].GetRange() == pytest.approx((length.min(), length.max()))
    assert offered["v_X"].GetRange() == (vectors[:, 0].min(), vectors[:, 0].max())


@pytest.mark.parametrize("kind", ["image", "tetrahedra"])
def test_a_component_or_a_magnitude_can_be_all_that_is_stored(tmp_path, kind):
    data = KINDS[kind]()
    attach(data.GetPointData(), "v", vectors_at(positions_of(data)))
    data.GetPointData().GetArray("v").SetComponentName(1, "radial")
    whole = indexed(tmp_path / "all.isoindex", data)
    part = indexed(tmp_path / "some.isoindex", data, Fields=["v_radial", "v_Magnitude"])
    assert sorted(part.PointData.keys()) == ["v_Magnitude", "v_radial"]
    for name in ("v_radial", "v_Magnitude"):
        ours, expected = (
            output_of(contour_of(reader, [0.4], name, InterpolateFields=0))
            for reader in (part, whole)
        )
        assert ours.GetNumberOfPoints() > 0
        assert bytes_of(ours) == bytes_of(expected)


def test_a_point_and_a_cell_field_of_one_name(index):
    data = with_cell_field(mesh_of(VTK_TETRA), "f")
    for association in ("POINTS", "CELLS"):
        for surface in both_ways(index, data, [0.2], "f", association):
            assert_agrees(surface, vtk_contour(data, [0.2], "f", association))


def test_a_live_filter_averages_again_when_the_data_changes():
    data = with_cell_field(mesh_of(VTK_TETRA))
    source = source_of(data)
    surface = contour_of(source, [0.2], "c", "CELLS")
    output_of(surface)
    attach(data.GetCellData(), "c", ripple(centres_of(data), 2.0))
    data.Modified()
    source.MarkModified(source)
    assert_agrees(output_of(surface), vtk_contour(data, [0.2], "c", "CELLS"))
