"""Changing Contour to IndexedContour is enough, for scripts and for the filters downstream."""

import numpy as np
import pytest
from contours import both_ways, values_of
from datasets import attach, image, leaves_of, mesh_of, positions_of
from images import contour_of, indexed, output_of, source_of
from paraview import servermanager, simple
from vtkmodules.util.numpy_support import numpy_to_vtkIdTypeArray
from vtkmodules.vtkCommonCore import vtkStringArray
from vtkmodules.vtkCommonDataModel import VTK_QUADRATIC_TETRA, VTK_TETRA, vtkMultiBlockDataSet

GRIDS = {
    "image": lambda: image((12, 11, 10)),
    "tetrahedra": lambda: mesh_of(VTK_TETRA, 4),
    "quadratic": lambda: mesh_of(VTK_QUADRATIC_TETRA, 3),
}
ROLES = ["Scalars", "Vectors", "Normals", "TCoords", "Tensors", "GlobalIds", "PedigreeIds"]


def strings(name, texts):
    array = vtkStringArray()
    array.SetName(name)
    for text in texts:
        array.InsertNextValue(text)
    return array


def texts_of(attributes, name):
    array = attributes.GetAbstractArray(name)
    return [array.GetValue(n) for n in range(array.GetNumberOfValues())]


def ids(name, count):
    array = numpy_to_vtkIdTypeArray(2**60 + np.arange(count), deep=True)
    array.SetName(name)
    return array


def with_attributes(data):
    points, cells, positions = data.GetPointData(), data.GetCellData(), positions_of(data)
    attach(points, "colour", (40 * np.abs(positions)).astype(np.uint8))
    for role, width in (("Vectors", 3), ("Normals", 3), ("TCoords", 2), ("Tensors", 9)):
        attach(points, role.lower(), np.tile(positions, 3)[:, :width])
        getattr(points, f"SetActive{role}")(role.lower())
    points.SetGlobalIds(ids("global", len(positions)))
    points.SetPedigreeIds(ids("pedigree", len(positions)))
    points.AddArray(ids("original", len(positions)))
    points.AddArray(strings("point name", (f"p{n}" for n in range(len(positions)))))
    attach(cells, "number", np.arange(data.GetNumberOfCells(), dtype=np.int32))
    cells.SetActiveScalars("number")
    cells.AddArray(strings("cell name", (f'"é{n}' for n in range(data.GetNumberOfCells()))))
    attach(data.GetFieldData(), "Mach", np.array([[0.8, np.inf]]))
    data.GetFieldData().AddArray(strings("Title", ["a <run>", ""]))
    return data


def roles_of(attributes):
    arrays = (getattr(attributes, f"Get{role}")() for role in ROLES)
    return [array and array.GetName() for array in arrays]


def names_of(attributes):
    return {attributes.GetArrayName(n) for n in range(attributes.GetNumberOfArrays())}


def assert_field_data(data):
    assert values_of(data.GetFieldData(), "Mach").tolist() == [[0.8, np.inf]]
    assert texts_of(data.GetFieldData(), "Title") == ["a <run>", ""]


def test_arrays_and_their_roles_are_those_of_stock_contour(index):
    data = with_attributes(GRIDS["image"]())
    stock = simple.Contour(
        Input=source_of(data), ContourBy=["POINTS", "f"], Isosurfaces=[0.3], ComputeNormals=0
    )
    theirs = output_of(stock)
    for ours in both_ways(index, data, [0.3], ComputeNormals=0):
        for attributes in ("GetPointData", "GetCellData"):
            sides = [getattr(side, attributes)() for side in (ours, theirs)]
            # Stock Contour drops arrays of ids at the points, where ours takes the nearest.
            assert names_of(sides[0]) - {"original"} == names_of(sides[1])
            assert roles_of(sides[0]) == roles_of(sides[1])
            for name in names_of(sides[1]):
                assert len({side.GetAbstractArray(name).GetDataTypeSize() for side in sides}) == 1


@pytest.mark.parametrize("kind", GRIDS)
def test_labels_come_from_a_near_sample_and_colours_stay_bytes(index, kind):
    data = with_attributes(GRIDS[kind]())
    attach(data.GetPointData(), "real", values_of(data.GetPointData(), "colour").astype(float))
    for surface in both_ways(index, data, [0.3]):
        points, cells = surface.GetPointData(), surface.GetCellData()
        nearest = values_of(points, "original") - 2**60
        assert texts_of(points, "point name") == [f"p{n}" for n in nearest]
        distances = np.linalg.norm(positions_of(data)[nearest] - positions_of(surface), axis=1)
        assert distances.max() < (0.2501 if kind == "image" else 0.9)
        assert texts_of(cells, "cell name") == [f'"é{n}' for n in values_of(cells, "number")]
        assert values_of(points, "colour").dtype == np.uint8
        assert np.abs(values_of(points, "colour") - values_of(points, "real")).max() < 0.501
        assert points.GetNormals().GetName() == "Normals"
        assert_field_data(surface)


def test_extracted_cells_keep_their_global_ids_and_strings(index):
    data = with_attributes(GRIDS["tetrahedra"]())
    for source in (indexed(index, data), source_of(data)):
        cells = output_of(simple.ExtractActiveCells(Input=source, Field="f", ValueRange=[0.2, 0.3]))
        numbers = values_of(cells.GetPointData(), "global") - 2**60
        assert cells.GetPointData().GetGlobalIds().GetName() == "global"
        assert np.array_equal(positions_of(cells), positions_of(data)[numbers])
        assert texts_of(cells.GetPointData(), "point name") == [f"p{n}" for n in numbers]


def test_blocks_and_their_root_keep_field_data(index):
    tree = vtkMultiBlockDataSet()
    tree.SetBlock(0, with_attributes(GRIDS["image"]()))
    tree.GetFieldData().PassData(tree.GetBlock(0).GetFieldData())
    for surface in both_ways(index, tree, [0.3]):
        assert_field_data(surface)
        assert_field_data(leaves_of(surface)[0])


def test_every_property_of_stock_contour_can_be_set():
    source = simple.Wavelet()
    stock = simple.Contour(Input=source)
    ours = simple.IndexedContour(Input=source, PointMergeMethod="Octree Binning")
    assert set(stock.ListProperties()) <= set(ours.ListProperties())
    for surface in (stock, ours):
        surface.PointMergeMethod = "Uniform Binning"
        surface.PointMergeMethod.Divisions = [50, 50, 50]
        surface.PointMergeMethod.Numberofpointsperbucket = 8
        surface.GenerateTriangles = 1
    assert list(ours.Isosurfaces) == list(stock.Isosurfaces)
    assert output_of(ours).GetNumberOfCells() == output_of(stock).GetNumberOfCells()


def test_narrow_ids_give_the_same_triangles(index):
    source = source_of(GRIDS["image"]())
    wide, narrow = (output_of(contour_of(source, [0.3], Use32BitIds=n)).GetPolys() for n in (0, 1))
    assert (wide.IsStorage64Bit(), narrow.IsStorage64Bit()) == (True, False)
    assert np.array_equal(wide.GetConnectivityArray(), narrow.GetConnectivityArray())


# Their result depends on the order of the points or the triangles.
BY_ORDER = {"Decimate", "Delaunay3D"}
# These crash on stock Contour's surface too, which has no time.
NEED_TIME = {"CriticalTime", "TemporalParticlesToPathlines", "TemporalSmoothing"}
LEFT_OUT = {"IndexedContour", "ExtractActiveCells", *NEED_TIME}


def filters_for(source):
    """Those that ParaView's menu offers for it, and that need no second input."""
    for name in sorted(dir(servermanager.filters)):
        kind = getattr(servermanager.filters, name)
        if not isinstance(kind, type) or name in LEFT_OUT:
            continue
        proxy = kind().SMProxy
        port = proxy.GetProperty("Input")
        if port is not None and proxy.GetNumberOfAlgorithmRequiredInputPorts() == 1:
            port.AddUncheckedInputConnection(source.SMProxy, 0)
            if port.IsInDomains():
                yield name


def description_of(name, source):
    result = getattr(simple, name)(Input=source)
    result.UpdatePipeline()
    information = result.GetDataInformation()
    counts = [information.GetNumberOfElements(kind) for kind in (0, 1, 6)]
    fields = result.FieldData
    names = {array.Name for data in (result.PointData, result.CellData) for array in data}
    objects = fields["ObjectAreas"].GetNumberOfTuples() if "ObjectAreas" in fields.keys() else 0  # noqa: SIM118
    simple.Delete(result)
    return (names, any(counts)) if name in BY_ORDER else (names, counts, objects)


def test_every_stock_filter_treats_both_surfaces_alike(messages):
    data = image((9, 9, 9))
    attach(data.GetPointData(), "f", np.linalg.norm(positions_of(data) - 2.03, axis=1).astype("f4"))
    attach(data.GetPointData(), "v", positions_of(data))
    ours = contour_of(source_of(data), [1.4])
    theirs = simple.Contour(Input=source_of(data), ContourBy=["POINTS", "f"], Isosurfaces=[1.4])
    theirs.UpdatePipeline()
    ours.UpdatePipeline()
    names = list(filters_for(theirs))
    messages.take()  # Of the filters that ParaView has deprecated.
    assert {"Subdivide", "LoopSubdivision"} < set(names)
    assert any("ConnectedSurfaceProperties" in name for name in names)
    differing = {}
    for name in names:
        sides = [(description_of(name, side), bool(messages.take())) for side in (theirs, ours)]
        if sides[0][0] != sides[1][0] or sides[0][1] < sides[1][1]:
            differing[name] = sides
    assert differing == {}
