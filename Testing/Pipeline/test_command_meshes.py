"""The isoindex command on meshes, blocks, cell fields and vectors."""

import json

import pytest
from cases import HEAT, HEAT_FIELDS
from contours import assert_agrees, vtk_contour
from datasets import leaves_of
from images import output_of
from paraview import simple
from programs import isoindex


def read(path):
    return output_of(simple.OpenDataFile(str(path)))


def test_a_component_of_a_vector_on_an_exodus_mesh(tmp_path, data, index):
    file = data / "disk_out_ref/disk_out_ref.ex2"
    isoindex("build", file, "-o", index)
    (mesh,) = leaves_of(read(file))
    (grid,) = json.loads(isoindex("info", index, "--json").stdout)["grids"]
    assert (grid["kind"], grid["cells"]) == ("mesh", mesh.GetNumberOfCells())
    assert "V: float64 x 3 at points, magnitude 0 to 22.4" in isoindex("info", index).stdout

    isoindex("contour", index, "-f", "V_Z", "-v", -5.5, "-o", tmp_path / "s.vtp")
    along_z = mesh.GetPointData().GetArray("Temp")
    along_z.CopyComponent(0, mesh.GetPointData().GetArray("V"), 2)
    assert_agrees(read(tmp_path / "s.vtp"), vtk_contour(mesh, [-5.5], "Temp"))


def test_blocks_are_kept_or_joined_as_the_format_allows(tmp_path, data, index):
    file = data / "cgns_12zones/sqnz_s.adf.cgns"
    isoindex("build", file, "-o", index)
    reader = simple.CGNSSeriesReader(FileNames=[str(file)])
    reader.CellArrayStatus = ["Density"]
    zones = leaves_of(output_of(reader))
    counts = [vtk_contour(zone, [0.6], "Density", "CELLS").GetNumberOfCells() for zone in zones]
    for name in ("s.vtm", "s.ply"):
        options = ["-f", "Density", "--cells", "-v", 0.6, "-o", tmp_path / name]
        assert f"{sum(counts):,} triangles" in isoindex("contour", index, *options).stdout
    written = [leaf.GetNumberOfCells() for leaf in leaves_of(read(tmp_path / "s.vtm"))]
    assert written == [count for count in counts if count > 0]
    assert read(tmp_path / "s.ply").GetNumberOfCells() == sum(counts)


@pytest.mark.parametrize(
    ("file", "options", "field"),
    [
        (HEAT, ["--set", f"PointArrays={HEAT_FIELDS}"], "temperature"),
        ("blood_vessels/blood_vessels/T0000000500.pvtu", [], "shearstress"),
        ("cth/cth.vtr", [], "Volume Fraction for Body, Nose"),
        (
            "bluntfin/bluntfinxyz.bin",
            ["--reader", "PLOT3DReader", "--set", "QFileName={data}/bluntfin/bluntfinq.bin"],
            "Density",
        ),
    ],
)
def test_builds_what_paraview_reads(data, index, file, options, field):
    isoindex("build", data / file, "-o", index, *(word.format(data=data) for word in options))
    assert f"{field}: float" in isoindex("info", index).stdout
    assert "is whole" in isoindex("verify", index).stdout
