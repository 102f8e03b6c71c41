"""The reader's outline has the data's ranges and defaults, and never passes for the data."""

import numpy as np
import pytest
from contours import values_of
from datasets import attach, centres_of, image, positions_of
from images import contour_of, indexed, output_of, source_of, write_index
from paraview import simple
from programs import isoindex


@pytest.fixture
def volume():
    return image((12, 11, 10))


def contents_of(index):
    return {file.name: file.read_bytes() for file in index.iterdir()}


def test_the_writer_refuses_the_outline(index, volume, tmp_path, messages):
    reader = indexed(index, volume)
    before = contents_of(index)
    copy = source_of(output_of(reader))
    for source in (simple.Transform(Input=reader), copy):
        for target in (index, tmp_path / "other.isoindex"):
            write_index(target, source)
            assert "is the outline of an index" in messages.take()
    assert contents_of(index) == before
    assert not (tmp_path / "other.isoindex").exists()


def test_an_index_is_not_replaced_by_its_own_surface(index, volume, tmp_path, messages):
    surface = contour_of(indexed(index, volume), [0.3])
    before = contents_of(index)
    write_index(f"{index}/", surface)
    assert "would be lost" in messages.take()
    for target in (index, index / "manifest.json"):
        assert "is an index" in isoindex("contour", index, "-v", 0.3, "-o", target, code=1).stderr
    assert contents_of(index) == before
    write_index(tmp_path / "surface.isoindex", surface)
    assert (tmp_path / "surface.isoindex" / "manifest.json").exists()


@pytest.mark.parametrize("ending", ["vtp", "vtk", "csv", "pvd", "ply", "stl", "pvtp", "obj", "e"])
def test_a_stock_writer_replaces_no_file_with_the_outline(
    index, volume, tmp_path, ending, messages
):
    reader = indexed(index, volume)
    target = tmp_path / f"data.{ending}"
    target.write_text("data")
    simple.SaveData(str(target), reader)
    assert "IndexedContour" in messages.take()
    assert target.read_text() == "data"
    assert output_of(contour_of(reader, [0.3])).GetNumberOfCells() > 0


@pytest.mark.parametrize("name", ["Contour", "Slice", "Threshold", "IntegrateVariables"])
def test_a_stock_filter_is_warned_of_once(index, volume, name, messages):
    reader = indexed(index, volume)
    reader.UpdatePipeline()
    stock = getattr(simple, name)(Input=reader)
    stock.UpdatePipeline()
    reader.SMProxy.InvokeCommand("Reload")
    stock.UpdatePipeline()
    said = messages.take()
    assert said.count("only the outline") == 1
    assert "Indexed Contour" in said
    assert str(index) in said


def test_the_default_field_is_the_active_scalars(index, volume, tmp_path):
    for name in ("a", "m", "z"):
        attach(volume.GetPointData(), name, 5 + positions_of(volume)[:, 0])
    volume.GetPointData().SetActiveScalars("m")
    reader = indexed(index, volume)
    unset = output_of(simple.IndexedContour(Input=reader, Isosurfaces=[7.2]))
    assert positions_of(unset)[:, 0] == pytest.approx(2.2)
    assert list(simple.IndexedContour(Input=reader).ContourBy) == ["POINTS", "m"]
    cells = simple.ExtractActiveCells(Input=reader)
    assert list(cells.Field) == ["POINTS", "m"]
    assert list(cells.ValueRange) == [5, 10.5]
    isoindex("contour", index, "-v", 7.2, "-o", tmp_path / "s.vtp")
    surface = output_of(simple.OpenDataFile(str(tmp_path / "s.vtp")))
    assert positions_of(surface)[:, 0] == pytest.approx(2.2)


def test_extraction_defaults_to_the_range_of_the_chosen_field(index, volume):
    attach(volume.GetPointData(), "x", 5 + positions_of(volume)[:, 0])
    for source in (indexed(index, volume), source_of(volume)):
        # ParaView knows the range only once the source has been updated.
        first = simple.ExtractActiveCells(Input=source, Field=["POINTS", "x"])
        assert output_of(first).GetNumberOfCells() == volume.GetNumberOfCells()
        assert list(simple.ExtractActiveCells(Input=source, Field="x").ValueRange) == [5, 10.5]


@pytest.mark.parametrize("seed", range(6))
def test_components_and_magnitudes_have_the_ranges_of_the_data(index, volume, seed):
    random = np.random.default_rng(seed)
    width = (2, 3, 9)[seed % 3]
    for attributes, places in (
        (volume.GetPointData(), positions_of(volume)),
        (volume.GetCellData(), centres_of(volume)),
    ):
        values = 30 * np.sin(places @ random.normal(size=(3, width))) + random.normal(0, 30, width)
        attach(attributes, "v", values.astype(np.int16 if seed > 3 else np.float64))
    outline = output_of(indexed(index, volume))
    for attributes in ("GetPointData", "GetCellData"):
        ours, theirs = (getattr(side, attributes)().GetArray("v") for side in (outline, volume))
        for component in range(-1, width):
            assert ours.GetRange(component) == pytest.approx(theirs.GetRange(component), rel=1e-6)


def test_an_isovalue_outside_the_range_is_warned_of_once(index, volume, tmp_path, messages):
    attach(volume.GetPointData(), "f", positions_of(volume)[:, 0])
    assert values_of(volume.GetPointData(), "f").max() == 5.5
    for source in (indexed(index, volume), source_of(volume)):
        surface = contour_of(source, [7])
        surface.UpdatePipeline()
        surface.ComputeNormals = 0
        surface.UpdatePipeline()
        assert messages.take().count('7 is outside the range of "f", which is 0 to 5.5') == 1
    said = isoindex("contour", index, "-v", 2, -1, "-o", tmp_path / "s.vtp").stderr
    assert '-1 is outside the range of "f", which is 0 to 5.5' in said
