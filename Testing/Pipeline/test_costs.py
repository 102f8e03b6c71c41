"""The reader's second output, against brute force and VTK."""

import json

import numpy as np
import pytest
from contours import values_of, vtk_contour
from datasets import attach, centres_of, image, mesh_of, ripple
from images import (
    active_meta_cells,
    contour_of,
    indexed,
    make_image,
    output_of,
    report,
    waves,
    write_index,
    write_pvd,
)
from paraview import simple
from programs import isoindex
from vtkmodules.vtkCommonDataModel import VTK_HEXAHEDRON, VTK_TETRA

SHAPE = (70, 60, 50)


def costs_of(reader, time=None):
    reader.UpdatePipeline(time)
    rows = reader.GetClientSideObject().GetOutputDataObject(1).GetRowData()
    names = ("Isovalue", "ActiveMetaCells", "EstimatedTriangles", "FieldBytes")
    return np.column_stack([values_of(rows, name) for name in names])


@pytest.fixture
def series(tmp_path, index):
    steps = {
        float(n): make_image({"f": waves(SHAPE, n), "g": 50 * waves(SHAPE) + n}) for n in range(2)
    }
    write_index(
        index, simple.OpenDataFile(str(write_pvd(tmp_path / "a.pvd", steps))), MetaCellSize=4
    )


@pytest.mark.usefixtures("series")
def test_active_meta_cells_are_exact_for_the_chosen_field_and_step(index):
    (values,) = index.glob("values*")
    reader = simple.OpenDataFile(str(index))
    values.write_bytes(b"")  # The table must come from the index alone.
    for field, time, expected in (("f", 1, waves(SHAPE, 1)), ("g", 0, 50 * waves(SHAPE))):
        reader.CostField = field
        rows = costs_of(reader, time)
        assert rows[[0, -1], 0] == pytest.approx([expected.min(), expected.max()], rel=0.01)
        for isovalue, count, _, _ in rows[::20]:
            assert count == active_meta_cells(np.float64(expected), [isovalue], 4)


@pytest.mark.parametrize(
    "make",
    [
        lambda: image((50, 40, 30)),
        lambda: image((90, 80, 1)),
        lambda: mesh_of(VTK_TETRA, 24),
        lambda: mesh_of(VTK_HEXAHEDRON, 20),
    ],
    ids=["image", "flat", "tetrahedra", "hexahedra"],
)
def test_triangles_are_estimated_within_a_fifth(index, make):
    data = make()
    for isovalue, _, triangles, _ in costs_of(indexed(index, data))[20:110:20]:
        assert triangles == pytest.approx(vtk_contour(data, [isovalue]).GetNumberOfCells(), rel=0.2)


def test_blocks_are_summed(data, index):
    write_index(
        index, simple.OpenDataFile(str(data / "mug/mug.e")), Fields=["convected"], MetaCellSize=3
    )
    reader = simple.OpenDataFile(str(index))
    time = reader.TimestepValues[-1]
    for isovalue, count, _, _ in costs_of(reader, time)[::30]:
        assert count == report(
            output_of(contour_of(reader, [isovalue], "convected"), time), "MetaCellsActive"
        )


def test_names_of_components_and_cell_fields(index, messages):
    data = image((12, 11, 10))
    attach(data.GetCellData(), "f", 10 + ripple(centres_of(data)))
    attach(data.GetPointData(), "v", np.outer(values_of(data.GetPointData(), "f"), [1, 5]))
    attach(data.GetPointData(), "nothing", np.full(data.GetNumberOfPoints(), np.nan))
    reader = indexed(index, data)
    assert list(reader.CostField.Available) == [
        "f",
        "v_X",
        "v_Y",
        "v_Magnitude",
        "nothing",
        "f (cells)",
    ]
    tables = {}
    for name in reader.CostField.Available:
        reader.CostField = name
        tables[name] = costs_of(reader)
    assert tables["v_Y"][:, 0] == pytest.approx(5 * tables["f"][:, 0], abs=1e-5)
    assert tables["f (cells)"][0, 0] > 9
    assert len(tables["nothing"]) == 0

    write_index(index, simple.Wavelet())
    simple.ReloadFiles(reader)
    assert output_of(contour_of(reader, [100], "RTData")).GetNumberOfCells() > 0
    assert 'no field "f (cells)" for CostField' in messages.take()


@pytest.mark.usefixtures("series")
def test_info_prints_the_table(index):
    reader = simple.IsoIndexReader(FileName=str(index), CostField="g")
    costs = json.loads(isoindex("info", index, "--json", "-f", "g", "--step", 1).stdout)["costs"]
    assert [list(row.values()) for row in costs["rows"]] == costs_of(reader, 1).tolist()
    isovalue, count, _, _ = costs_of(simple.OpenDataFile(str(index)))[60]
    assert f"{isovalue:.6g} {count:,.0f} " in " ".join(isoindex("info", index).stdout.split())
