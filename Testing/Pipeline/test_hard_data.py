"""Values and grids of the kinds that break contouring, from an index and by a full scan."""

import numpy as np
import pytest
from contours import (
    assert_agrees,
    face_normals,
    open_edges,
    primitives_of,
    values_of,
    vtk_contour,
)
from datasets import (
    attach,
    centres_of,
    copy_of,
    curvilinear,
    image,
    leaves_of,
    move,
    positions_of,
    rectilinear,
    ripple,
    run,
    uneven,
    unstructured,
)
from images import (
    contour_of,
    indexed,
    make_image,
    output_of,
    source_of,
    waves,
    write_index,
    write_nrrd,
    write_pvd,
)
from paraview import simple
from vtkmodules.vtkCommonDataModel import vtkMultiBlockDataSet, vtkUnstructuredGrid
from vtkmodules.vtkFiltersGeneral import vtkDataSetTriangleFilter

SHAPE = (13, 12, 11)
GRIDS = {
    "image": lambda: image(SHAPE),
    "rectilinear": lambda: rectilinear(*map(uneven, SHAPE)),
    "curvilinear": lambda: curvilinear(SHAPE),
    "hexahedra": lambda: unstructured(curvilinear(SHAPE)),
    "tetrahedra": lambda: run(vtkDataSetTriangleFilter(), image(SHAPE)),
}
EVERY_GRID = pytest.mark.parametrize("kind", GRIDS)


def holding(kind, values):
    data = GRIDS[kind]()
    attach(data.GetPointData(), "f", np.ravel(values))
    return data


def both_ways(index, data, isovalues, *field, fill=(), **options):
    reader = indexed(index, data, MetaCellSize=4, FillValue=list(fill))
    yield output_of(contour_of(reader, isovalues, *field, **options))
    yield output_of(contour_of(source_of(data), isovalues, *field, FillValue=list(fill), **options))


def slider_of(reader, field="f", association="POINTS"):
    reader.UpdatePipeline()
    surface = contour_of(reader, [0], field, association)
    domain = surface.GetProperty("Isosurfaces").SMProperty.FindDomain("vtkSMArrayRangeDomain")
    return domain.GetMinimum(0), domain.GetMaximum(0)


def assert_finite(surface):
    assert surface.GetNumberOfCells() > 0
    assert np.isfinite(positions_of(surface)).all()
    if surface.GetNumberOfPolys():
        assert np.isfinite(values_of(surface.GetPointData(), "Normals")).all()


def holes(shape):
    return np.random.default_rng(0).random(shape) < 0.04


@EVERY_GRID
@pytest.mark.parametrize(
    ("dtype", "fill"), [("f4", 1e20), ("f8", -9999), ("i2", -9999), ("u8", 2**63)]
)
def test_fill_values_make_no_wall_and_no_range(index, kind, dtype, fill):
    clean = (100 * waves(SHAPE) + 100).astype(dtype)
    missing = holes(clean.shape)
    data = holding(kind, np.where(missing, np.array(fill).astype(dtype), clean))
    expected = vtk_contour(holding(kind, np.where(missing, np.nan, clean)), [120.5])
    for surface in both_ways(index, data, [120.5], fill=[fill]):
        assert_agrees(surface, expected, winding=0)
        assert_finite(surface)
    assert slider_of(simple.OpenDataFile(str(index))) == (
        clean[~missing].min(),
        clean[~missing].max(),
    )


@EVERY_GRID
def test_a_fill_value_does_not_spread_into_averages_or_magnitudes(index, kind):
    data, blanked = GRIDS[kind](), GRIDS[kind]()
    cells, vectors = ripple(centres_of(data)), positions_of(data).copy()
    attach(data.GetCellData(), "c", np.where(holes(cells.shape) & (cells > 0), -9999, cells))
    attach(blanked.GetCellData(), "c", np.where(holes(cells.shape) & (cells > 0), np.nan, cells))
    attach(data.GetPointData(), "v", np.where(holes(vectors.shape), -9999, vectors))
    attach(
        blanked.GetPointData(),
        "m",
        np.linalg.norm(np.where(holes(vectors.shape), np.nan, vectors), axis=1),
    )
    for surface in both_ways(index, data, [0.05], "c", "CELLS", fill=[-9999]):
        assert_agrees(surface, vtk_contour(blanked, [0.05], "c", "CELLS"), winding=0)
    for surface in both_ways(index, data, [4.1], "v_Magnitude", fill=[-9999]):
        assert_agrees(surface, vtk_contour(blanked, [4.1], "m"), winding=0)


def test_fill_values_in_slabs_and_where_they_cannot_be_applied(index, tmp_path, messages):
    values = waves((70, 60, 50))
    values[40:][holes(values[40:].shape)] = 1e20
    reader = simple.OpenDataFile(str(write_nrrd(tmp_path / "a.nrrd", values)))
    write_index(index, reader, FillValue=1e20, MemoryLimit=1)
    surface = contour_of(simple.OpenDataFile(str(index)), [0.1], "ImageFile", FillValue=1e20)
    assert_agrees(
        output_of(surface), vtk_contour(make_image(np.where(values > 9, np.nan, values)), [0.1]), 0
    )
    surface.FillValue = -9999
    assert output_of(surface).GetNumberOfCells() == 0
    assert "run.isoindex was built without this FillValue" in messages.take()
    write_index(index, reader, FillValue=-9999, Append=1)
    assert "another FillValue" in messages.take()
    write_index(index, source_of(holding("image", np.full(SHAPE, 2**60 + 1))), FillValue=-1)
    assert 'would round the 64-bit integers of "f"' in messages.take()


@pytest.mark.parametrize(
    ("file", "field", "fill", "isovalue"),
    [
        ("ocean_atlas/ocean_atlas_subset.nc", "TEMP", -1e34, 12.3456),
        ("tos_2d/tos_O1_2001-2002.nc", "tos", 1e20, 290.1234),
    ],
)
def test_real_fill_values(data, index, file, field, fill, isovalue):
    raw = simple.NetCDFReader(FileName=[str(data / file)], SphericalCoordinates=0)
    write_index(index, raw, FillValue=fill)
    reader = simple.OpenDataFile(str(index))
    known = copy_of(output_of(raw, raw.TimestepValues[0]))
    values = values_of(known.GetPointData(), field)
    values[values == np.float32(fill)] = np.nan
    assert slider_of(reader, field) == (np.nanmin(values), np.nanmax(values))
    for source, fills in ((reader, []), (raw, [fill]), (source_of(known), [])):
        surface = output_of(
            contour_of(source, [isovalue], field, FillValue=fills), raw.TimestepValues[0]
        )
        assert_agrees(surface, vtk_contour(known, [isovalue], field), winding=0)
        assert_finite(surface)


@EVERY_GRID
def test_an_infinite_sample_is_inside_or_outside_and_gives_finite_points(index, kind):
    values = waves(SHAPE).astype("f8")
    sign = np.sign(np.random.default_rng(1).normal(size=values.shape))
    data = holding(kind, np.where(holes(values.shape), sign * np.inf, values))
    expected = vtk_contour(holding(kind, np.where(holes(values.shape), sign * 9, values)), [0.1])
    for surface in both_ways(index, data, [0.1]):
        assert_finite(surface)
        assert (surface.GetNumberOfPoints(), surface.GetNumberOfCells()) == (
            expected.GetNumberOfPoints(),
            expected.GetNumberOfCells(),
        )
    finite = values[~holes(values.shape)]
    assert slider_of(simple.OpenDataFile(str(index))) == (finite.min(), finite.max())


@pytest.mark.parametrize("kind", ["curvilinear", "hexahedra"])
def test_points_that_are_not_finite_give_none(index, kind):
    data = GRIDS[kind]()
    positions = positions_of(data)
    positions[holes(len(positions))] = np.nan
    for surface in both_ways(index, move(data, positions), [0.1]):
        assert_finite(surface)
        assert surface.GetNumberOfCells() > vtk_contour(GRIDS[kind](), [0.1]).GetNumberOfCells() / 2


def volume_of(surface):
    a, b, c = (positions_of(surface) - positions_of(surface)[0])[
        primitives_of(surface, 3)
    ].transpose(1, 0, 2)
    return (np.cross(a, b) * c).sum() / 6


@EVERY_GRID
@pytest.mark.parametrize("nudge", [0, 1e-9, 1e-7])
def test_isovalues_at_samples_leave_no_hole_with_or_without_degenerate_triangles(
    index, kind, nudge
):
    random = np.random.default_rng(2)
    inner = [n - 2 for n in SHAPE[::-1]]
    values = np.pad(
        random.integers(0, 4, inner) + nudge * random.normal(size=inner), 1, constant_values=-1
    )
    data = holding(kind, values)
    attach(data.GetCellData(), "id", np.arange(data.GetNumberOfCells()))
    for isovalue in (0, 1, 3):
        options = {"OutputPointsPrecision": "Single"}
        kept, dropped = (
            list(both_ways(index, data, [isovalue], DropDegenerateTriangles=drop, **options))
            for drop in (0, 1)
        )
        for whole, mended in zip(kept, dropped, strict=True):
            assert not np.linalg.norm(face_normals(whole), axis=1).all()
            assert np.linalg.norm(face_normals(mended), axis=1).all()
            assert (
                len(open_edges(primitives_of(whole, 3)))
                == len(open_edges(primitives_of(mended, 3)))
                == 0
            )
            assert len(np.unique(primitives_of(mended, 3))) == mended.GetNumberOfPoints()
            assert (
                mended.GetCellData().GetArray("id").GetNumberOfTuples() == mended.GetNumberOfCells()
            )
            if mended.GetNumberOfCells():
                assert volume_of(mended) == pytest.approx(volume_of(whole), abs=1e-9)
                assert_finite(mended)
            areas = [np.linalg.norm(face_normals(one), axis=1).sum() for one in (whole, mended)]
            assert areas[1] == pytest.approx(areas[0])


@EVERY_GRID
def test_isovalues_that_cross_nothing(index, kind, messages):
    data = holding(kind, values := waves(SHAPE))
    for surface, alone in zip(
        list(both_ways(index, data, [-7, 0.1, 7, float(values.min())])),
        both_ways(index, data, [0.1]),
        strict=True,
    ):
        assert_agrees(surface, alone)
    for isovalues, content in (
        ([], values),
        ([0.5], 0 * values + 0.5),
        ([np.nan, np.inf], values),
        ([0], values * np.nan),
    ):
        assert [
            s.GetNumberOfPoints() for s in both_ways(index, holding(kind, content), isovalues)
        ] == [0, 0]
    assert "outside the range" in messages.take()


@pytest.mark.parametrize("make", [image, curvilinear])
@pytest.mark.parametrize("shape", [(2, 14, 15), (14, 2, 15), (14, 15, 2), (2, 2, 30)])
def test_a_grid_one_cell_thick(index, make, shape):
    for surface in both_ways(index, make(shape), [0.3]):
        assert_agrees(surface, vtk_contour(make(shape), [0.3]), winding=0)
        assert_finite(surface)


def test_a_field_or_a_block_that_is_missing_here_and_there(index, tmp_path, messages):
    bare = image(SHAPE)
    bare.GetPointData().GetArray("f").SetName("other")
    tree = vtkMultiBlockDataSet()
    for number, block in enumerate([vtkUnstructuredGrid(), bare, None, image(SHAPE)]):
        tree.SetBlock(number, block)
    expected = vtk_contour(image(SHAPE), [0.1])
    for surface in both_ways(index, tree, [0.1]):
        assert [leaf.GetNumberOfCells() for leaf in leaves_of(surface)] == [
            0,
            expected.GetNumberOfCells(),
        ]

    steps = {0: image(SHAPE), 1: bare, 2: image(SHAPE)}
    write_index(index, simple.OpenDataFile(str(write_pvd(tmp_path / "a.pvd", steps))))
    surface = contour_of(simple.OpenDataFile(str(index)), [0.1])
    assert output_of(surface, 1).GetNumberOfCells() == 0
    assert 'no field "f" at step 1' in messages.take()
    assert_agrees(output_of(surface, 2), expected, winding=0)


@EVERY_GRID
@pytest.mark.parametrize(
    ("dtype", "base", "unit"), [("i8", -(2**62), 1), ("u8", 2**63, 1), ("f8", 1, 2**-52)]
)
def test_values_that_float_cannot_tell_apart(index, kind, dtype, base, unit):
    small = np.round(100 * waves(SHAPE)).astype("i8") * 2 + 1
    values = (small.astype(object) * unit + base).astype(dtype)
    for surface in both_ways(index, holding(kind, values), [float(base)]):
        assert_agrees(surface, vtk_contour(holding(kind, small), [0]), winding=0)


@pytest.mark.parametrize("mirror", [1, -1])
def test_coordinates_far_from_the_origin_and_mirrored(index, mirror):
    far, scale = np.array([5e8, -4e9, 6e7]), np.array([0.5 * mirror, 0.5, 0.5])
    lattice = np.indices(SHAPE[::-1]).reshape(3, -1).T[:, ::-1]
    grids = [
        image(SHAPE, origin=far, spacing=scale),
        rectilinear(*(o + s * np.arange(n) for o, s, n in zip(far, scale, SHAPE, strict=True))),
        move(curvilinear(SHAPE), far + scale * lattice),
        unstructured(move(curvilinear(SHAPE), far + scale * lattice)),
    ]
    slope = np.array([1, 2, 3]) / np.sqrt(14)
    for data in grids:
        attach(data.GetPointData(), "f", (scale * lattice) @ slope)
        for surface in both_ways(index, data, [3.03], OutputPointsPrecision="Double"):
            assert surface.GetNumberOfCells() > 100
            assert np.abs((positions_of(surface) - far) @ slope - 3.03).max() < 2e-6
            assert (
                np.abs(np.abs(values_of(surface.GetPointData(), "Normals") @ slope) - 1).max()
                < 1e-3
            )
