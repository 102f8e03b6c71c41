"""What scripts, state files and the GUI's panels see of the proxies."""

import time

import numpy as np
import pytest
from images import (
    contour_of,
    delete_sources,
    indexed,
    make_image,
    output_of,
    source_of,
    waves,
    write_index,
)
from meshes import assert_same_mesh, flying_edges
from paraview import simple, smstate, smtrace
from vtkmodules.util.numpy_support import vtk_to_numpy

VALUES = waves((40, 35, 30))
IMAGE = make_image({"f": VALUES, "g": np.int16(100 * VALUES)}, origin=(1, 2, 3), spacing=(2, -1, 1))


def test_names_and_defaults_are_those_of_stock_contour():
    source = source_of(IMAGE)
    ours, stock = simple.IndexedContour(Input=source), simple.Contour(Input=source)
    names = ["ContourBy", "Isosurfaces", "ComputeNormals", "ComputeGradients", "ComputeScalars"]
    for name in [*names, "OutputPointsPrecision"]:
        assert repr(getattr(ours, name)) == repr(getattr(stock, name))


def test_the_constructor_takes_everything_at_once(index):
    surface = simple.IndexedContour(
        Input=indexed(index, IMAGE), ContourBy=["POINTS", "g"], Isosurfaces=[10.5, 30.5]
    )
    assert_same_mesh(output_of(surface), flying_edges(IMAGE, [10.5, 30.5], "g"))


def test_the_reader_shows_the_outline_and_the_slider_has_the_true_range(index):
    reader = indexed(index, IMAGE)
    assert output_of(reader).GetBounds() == (1, 79, -32, 2, 3, 32)
    assert output_of(reader).GetNumberOfLines() == 12
    surface = simple.IndexedContour(Input=reader)
    assert surface.Isosurfaces[0] == pytest.approx((VALUES.min() + VALUES.max()) / 2)
    slider = surface.GetProperty("Isosurfaces").SMProperty.FindDomain("vtkSMArrayRangeDomain")
    for name, values in (("f", VALUES), ("g", np.int16(100 * VALUES))):
        surface.ContourBy = ["POINTS", name]
        assert (slider.GetMinimum(0), slider.GetMaximum(0)) == (values.min(), values.max())


def test_every_proxy_and_property_has_help_text():
    manager = simple.servermanager.ProxyManager()
    for group, name in [
        ("sources", "IsoIndexReader"),
        ("filters", "IndexedContour"),
        ("writers", "IsoIndexWriter"),
    ]:
        proxy = manager.GetPrototypeProxy(group, name)
        assert proxy.GetDocumentation().GetDescription().strip()
        for item in simple.servermanager.PropertyIterator(proxy):
            assert item.GetDocumentation().GetDescription().strip()


@pytest.mark.parametrize("ending", ["/", "/manifest.json"])
def test_other_spellings_of_the_path(index, ending):
    write_index(index, source_of(IMAGE))
    surface = contour_of(simple.IsoIndexReader(FileName=f"{index}{ending}"), [0.1])
    assert_same_mesh(output_of(surface), flying_edges(IMAGE, [0.1]))


def test_the_manifest_opens_in_place_of_the_directory(index):
    write_index(index, source_of(IMAGE))
    assert simple.OpenDataFile(str(index / "manifest.json")).PointData.keys() == ["f", "g"]


def test_an_open_index_outlasts_a_rebuild_until_it_is_reloaded(index):
    reader = indexed(index, IMAGE)
    surface = contour_of(reader, [0.1])
    rebuilt = make_image(waves((20, 20, 20), 2))
    write_index(index, source_of(rebuilt))
    assert_same_mesh(output_of(surface), flying_edges(IMAGE, [0.1]))
    simple.ReloadFiles(reader)
    assert_same_mesh(output_of(surface), flying_edges(rebuilt, [0.1]))


def test_the_contour_reports_progress(index):
    surface = contour_of(indexed(index, make_image(waves((150, 150, 150)))), [0], NumberOfThreads=1)
    algorithm, shares = surface.GetClientSideObject(), []
    algorithm.AddObserver("ProgressEvent", lambda *_: shares.append(algorithm.GetProgress()))
    surface.UpdatePipeline()
    assert len(set(shares)) > 10
    assert shares == sorted(shares)


@pytest.mark.parametrize("kind", ["xml", "python", "trace"])
def test_state_and_trace_make_the_same_surface_again(tmp_path, index, kind):
    write_index(index, source_of(IMAGE))
    delete_sources()
    if kind == "trace":
        smtrace.start_trace()
    reader = simple.IsoIndexReader(FileName=str(index), CacheSize=7)
    simple.IndexedContour(
        registrationName="surface", Input=reader, ContourBy=["POINTS", "g"], Isosurfaces=[10.5]
    )
    if kind == "xml":
        simple.SaveState(str(tmp_path / "state.pvsm"))
    else:
        script = smtrace.stop_trace() if kind == "trace" else smstate.get_state()
    delete_sources()

    if kind == "xml":
        simple.LoadState(str(tmp_path / "state.pvsm"))
    else:
        exec(script, vars(simple).copy())
    surface = simple.FindSource("surface")
    assert surface.Input.CacheSize == 7
    assert_same_mesh(output_of(surface), flying_edges(IMAGE, [10.5], "g"))


@pytest.mark.parametrize("spoiled", [None, np.nan, np.inf])
@pytest.mark.parametrize("precision", ["Single", "Double"])
def test_ranges_and_bounds_are_those_that_vtk_finds(precision, spoiled):
    carried = {f"c{n}": np.stack([(i + 1) * VALUES**i for i in range(n)], -1) for n in (2, 3, 5)}
    if spoiled:
        carried["c3"][::3] = spoiled
    source = source_of(make_image({"f": VALUES} | carried, spacing=(2, -1, 1)))
    surface = output_of(contour_of(source, [0.1, 0.4], OutputPointsPrecision=precision))
    fields = surface.GetPointData()
    assert fields.GetNumberOfArrays() == 5
    for array in [surface.GetPoints().GetData(), *map(fields.GetArray, range(5))]:
        plain = array.CreateDataArray(array.GetDataType())
        plain.DeepCopy(array)
        assert array.GetClassName() == plain.GetClassName()
        for component in range(-1, array.GetNumberOfComponents()):
            assert array.GetRange(component) == plain.GetRange(component)
            assert array.GetFiniteRange(component) == plain.GetFiniteRange(component)
    points = vtk_to_numpy(surface.GetPoints().GetData())
    assert surface.GetBounds() == tuple(np.column_stack([points.min(0), points.max(0)]).ravel())


def test_the_passes_take_no_longer_than_the_query():
    surface = contour_of(source_of(IMAGE), [0.1], NumberOfThreads=1)
    start = time.perf_counter()
    passes = output_of(surface).GetFieldData().GetArray("PassSeconds").GetTuple(0)
    assert len(passes) == 4
    assert 0 < min(passes) < sum(passes) < time.perf_counter() - start
