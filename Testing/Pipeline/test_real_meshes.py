"""Real simulations, by an index and by a full scan, against VTK."""

import numpy as np
import pytest
from cases import heat_case
from contours import assert_agrees, assert_blocks_agree, both_ways, values_of, vtk_contour
from datasets import leaves_of, run
from images import contour_of, output_of, write_index
from paraview import simple
from vtkmodules.vtkFiltersCore import vtkStaticCleanUnstructuredGrid
from vtkmodules.vtkFiltersGeneral import vtkDataSetTriangleFilter

P, C = "POINTS", "CELLS"


def plot3d(folder, name):
    return lambda data: simple.PLOT3DReader(
        FileName=str(data / folder / f"{name}xyz.bin"),
        QFileName=[str(data / folder / f"{name}q.bin")],
    )


def by_extension(file):
    return lambda data: simple.OpenDataFile(str(data / file))


def netcdf(file):
    return lambda data: simple.NetCDFReader(
        FileName=[str(data / file)], SphericalCoordinates=0, ReplaceFillValueWithNan=1
    )


def cgns(data):
    reader = simple.CGNSSeriesReader(FileNames=[str(data / "cgns_12zones/sqnz_s.adf.cgns")])
    reader.CellArrayStatus = reader.CellArrayStatus.Available
    return reader


PAPERS = {
    "bluntfin": (plot3d("bluntfin", "bluntfin"), [(P, "Density", 1.5), (P, "Pressure", 0.71)]),
    "combustor": (plot3d("combustor", "comb"), [(P, "Density", 0.38)]),
    "lox_post": (plot3d("lox_post", "post"), [(P, "Pressure", 0.9)]),
}
DATASETS = PAPERS | {
    "post_tets": (by_extension("post_tets/post.vtk"), [(P, "Pressure", 0.9)]),
    "cth": (by_extension("cth/cth.vtr"), [(C, "Volume Fraction for Body, Nose", 0.45)]),
    "rectgrid2": (by_extension("rectgrid2/RectGrid2.vtk"), [(P, "scalars", 2.5)]),
    "ocean_atlas": (netcdf("ocean_atlas/ocean_atlas_subset.nc"), [(P, "TEMP", 20.5)]),
    "tos_2d": (netcdf("tos_2d/tos_O1_2001-2002.nc"), [(P, "tos", 290.5)]),
    "mug": (by_extension("mug/mug.e"), [(P, "convected", 0.3), (C, "aux_elem", 5)]),
    "heat_ensight": (heat_case, [(P, "temperature", 0.001)]),
    "disk_out_ref": (by_extension("disk_out_ref/disk_out_ref.ex2"), [(P, "Temp", 450)]),
    "cgns_12zones": (cgns, [(C, "Density", 0.6)]),
    "cylinder_quadratic": (
        by_extension("cylinder_quadratic/CylinderQuadratic.vtk"),
        [(P, "velocity_norm", 0.5), (C, "pressure", 1000)],
    ),
    "unisim": (by_extension("unisim/UNISIM-II-D.vtu"), [(C, "BLOCK_J", 30.3)]),
    "blood_vessels": (
        by_extension("blood_vessels/blood_vessels/T0000000500.pvtu"),
        [(P, "simerr_type", 0.5)],
    ),
    "cell_zoo": (
        by_extension("cell_zoo/elements.case"),
        [(P, "pointScalars", value + 0.5) for value in (2, 5, 16, 24, 45, 58, 75, 88, 102, 110)],
    ),
}


# VTK winds those the other way. test_orientation.py checks ours.
WITH_INVERTED_CELLS = ("unisim", "cell_zoo")


def is_left_handed(leaf):
    if leaf.GetClassName() not in ("vtkStructuredGrid", "vtkRectilinearGrid"):
        return False
    nx, ny, nz = np.diff(leaf.GetExtent())[::2] + 1
    middle = nx // 2 + nx * (ny // 2 + ny * (nz // 2))
    corners = np.array([leaf.GetPoint(middle + step) for step in (0, 1, nx, nx * ny)])
    return np.linalg.det(corners[1:] - corners[0]) < 0


@pytest.mark.parametrize("name", DATASETS)
def test_dataset(data, index, name):
    make, queries = DATASETS[name]
    source = make(data)
    write_index(index, source, MemoryLimit=16, MetaCellSize=8)
    reader = simple.OpenDataFile(str(index))
    times = np.ravel(source.TimestepValues).tolist() if hasattr(source, "TimestepValues") else []
    assert np.ravel(reader.TimestepValues).tolist() == times
    for time in sorted({times[len(times) // 3], times[-1]}) if times else [None]:
        whole = output_of(source, time)
        winding = -1 if is_left_handed(leaves_of(whole)[0]) else 1
        winding *= name not in WITH_INVERTED_CELLS
        for association, field, isovalue in queries:
            for given in (reader, source):
                surface = output_of(contour_of(given, [isovalue], field, association), time)
                assert_blocks_agree(surface, whole, [isovalue], field, association, winding)


@pytest.mark.parametrize("name", PAPERS)
def test_the_papers_grids_cut_into_tetrahedra(data, index, name):
    make, [(_, field, isovalue), *_] = PAPERS[name]

    mesh = run(vtkDataSetTriangleFilter(), leaves_of(output_of(make(data)))[0])
    expected = vtk_contour(mesh, [isovalue], field)
    for surface in both_ways(index, mesh, [isovalue], field, size=0):
        assert_agrees(surface, expected, winding=0 if name == "combustor" else 1)
        assert surface.GetNumberOfPoints() == expected.GetNumberOfPoints()


def test_blood_vessels_have_no_seam_between_their_four_pieces(data, index):
    source = DATASETS["blood_vessels"][0](data)
    write_index(index, source)
    clean = vtkStaticCleanUnstructuredGrid()
    clean.ToleranceIsAbsoluteOn()
    merged = run(clean, output_of(source))
    assert merged.GetNumberOfPoints() < output_of(source).GetNumberOfPoints()
    isovalue = float(np.median(values_of(merged.GetCellData(), "shearstress")))
    for given in (simple.OpenDataFile(str(index)), source):
        surface = output_of(contour_of(given, [isovalue], "shearstress", C))
        assert_agrees(surface, vtk_contour(merged, [isovalue], "shearstress", C), borders=False)
