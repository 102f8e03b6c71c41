"""The files and names that people have, and source files that change after a build."""

import gzip
import json
import os

import numpy as np
import pytest
from contours import assert_agrees, vtk_contour
from datasets import attach, centres_of, image, ripple
from images import (
    contour_of,
    make_image,
    output_of,
    source_of,
    waves,
    write_index,
    write_nrrd,
    write_pvd,
    write_xml,
)
from meshes import flying_edges
from paraview import simple
from programs import isoindex
from vtkmodules.vtkIOImage import vtkMetaImageWriter, vtkNIFTIImageWriter, vtkTIFFWriter

SHAPE = (20, 18, 16)


def values_at(step):
    return np.uint8(100 * waves(SHAPE, step) + 110)


def written_by(kind):
    def write(path, values):
        data = make_image(values)
        data.GetPointData().SetActiveScalars("f")
        writer = kind()
        writer.SetInputData(data)
        writer.SetFileName(str(path))
        writer.Write()

    return write


def write_hdf(path, values):
    h5py = pytest.importorskip("h5py")
    with h5py.File(path, "w") as file:
        root = file.create_group("VTKHDF")
        extent = [end for n in SHAPE for end in (0, n - 1)]
        root.attrs.update(
            Version=[1, 0],
            WholeExtent=extent,
            Origin=[0.0] * 3,
            Spacing=[1.0] * 3,
            Direction=np.eye(3).ravel(),
        )
        root.attrs["Type"] = np.bytes_("ImageData")
        root.create_group("PointData")["f"] = values


WRITERS = {
    ".vti": lambda path, values: write_xml(path, make_image(values)),
    ".nrrd": write_nrrd,
    ".mha": written_by(vtkMetaImageWriter),
    ".nii.gz": written_by(vtkNIFTIImageWriter),
    ".hdf": write_hdf,
    ".tif": written_by(vtkTIFFWriter),
}


def surface_of(index, isovalue, time=None):
    return output_of(
        simple.IndexedContour(Input=simple.OpenDataFile(str(index)), Isosurfaces=[isovalue]), time
    )


@pytest.mark.parametrize("ending", WRITERS)
def test_a_numbered_series_with_upper_case_extensions(tmp_path, index, ending):
    steps = (1,) if ending == ".tif" else (2, 9, 10)
    for step in steps:
        WRITERS[ending](path := tmp_path / f"s{step}{ending}", values_at(step))
        path.rename(tmp_path / f"s{step}{ending.upper()}")
    isoindex("build", *sorted(tmp_path.iterdir()), "-o", index)
    for time, step in enumerate(steps):
        assert_agrees(
            surface_of(index, 120.5, time), flying_edges(make_image(values_at(step)), [120.5])
        )


def test_a_series_with_a_file_that_does_not_fit(tmp_path, index):
    files = [write_nrrd(tmp_path / f"s{n}.nrrd", waves((20, 18, 16 + n))) for n in (1, 2)]
    assert (
        "differ in size"
        in isoindex("build", *files, "-o", index, "--reader", "NrrdSeriesReader", code=1).stderr
    )
    isoindex("build", *files, "-o", index)
    assert_agrees(surface_of(index, 0.1, 1), flying_edges(make_image(waves((20, 18, 18))), [0.1]))
    write_nrrd(files[1], waves(SHAPE), body=b"cut")
    assert "s2.nrrd has" in isoindex("build", *files, "-o", index, code=1).stderr


@pytest.mark.parametrize("form", ["gzip", "big", "detached", "vector"])
def test_kinds_of_nrrd(tmp_path, index, form):
    values = waves((50, 40, 60))
    file = write_nrrd(tmp_path / "a.nrrd", values)
    head = file.read_bytes().split(b"\n\n")[0] + b"\n"
    if form == "gzip":
        write_nrrd(file, values, "gzip", gzip.compress(values.tobytes()))
    elif form == "big":
        file.write_bytes(head.replace(b"little", b"big") + b"\n" + values.astype(">f4").tobytes())
    elif form == "detached":
        (file := tmp_path / "a.nhdr").write_bytes(head + b"data file: a.raw\n")
        values.tofile(tmp_path / "a.raw")
    else:
        head = head.replace(b"3\nsizes:", b"4\nsizes: 2").replace(b"spacings:", b"spacings: nan")
        file.write_bytes(head + b"\n" + np.stack([0 * values, values], 3).tobytes())
    isoindex("build", file, "-o", index, "--memory-limit", 1)
    field = {"vector": "ImageFile_Y", "gzip": "ImageScalars"}.get(form, "ImageFile")
    surface = contour_of(simple.OpenDataFile(str(index)), [0.1], field)
    assert_agrees(output_of(surface), flying_edges(make_image(values), [0.1]))


def test_a_detached_nrrd_that_is_cut_short(tmp_path, index):
    file = write_nrrd(tmp_path / "a.nhdr", waves(SHAPE), "raw\ndata file: a.raw", b"")
    (tmp_path / "a.raw").write_bytes(bytes(1000))
    said = isoindex("build", file, "-o", index, code=1).stderr
    assert "a.raw has 1000 bytes, and its header calls for 23040" in said


def test_a_real_nifti_is_where_its_header_puts_it(data, index):
    isoindex("build", data / "ct_pitch/CT_pitch.nii.gz", "-o", index)
    expected = flying_edges(
        output_of(simple.OpenDataFile(str(data / "ct_pitch/CT_pitch.vti"))), [200.5], "scalars"
    )
    ours = surface_of(index, 200.5)
    assert ours.GetNumberOfCells() == expected.GetNumberOfCells() > 0
    assert ours.GetBounds() == pytest.approx(expected.GetBounds(), abs=1e-3)


def test_a_real_netcdf(data, index):
    file = data / "tos_2d/tos_O1_2001-2002.nc"
    isoindex("build", file, "-o", index, "--fill-value", "1e20")
    summary = json.loads(isoindex("info", index, "--json").stdout)
    (field,) = summary["fields"]
    assert (summary["steps"], field["range"]) == (24, pytest.approx([271.171, 305.504], abs=1e-3))


def test_odd_names_from_the_build_to_the_surface(tmp_path):
    name = 'Δ, "a/b\\c" <温度> $(x) %s;\'`'
    data = image((9, 8, 7))
    data.GetPointData().GetArray("f").SetName(name)
    attach(data.GetCellData(), name, ripple(centres_of(data), 1))
    folder = tmp_path / "д \"x\", 'y' $z & %d"
    folder.mkdir()
    write_index(index := folder / "-索引 1.isoindex", source_of(data))
    assert name in isoindex("info", f"{index}/").stdout
    for flags, association, ending in (
        ([], "POINTS", ".vtp"),
        (["--cells", "--pieces", 1], "CELLS", ".pvtp"),
    ):
        isoindex(
            "contour",
            index / "manifest.json",
            "-f",
            name,
            *flags,
            "-v",
            0.4,
            "-o",
            file := folder / f"a&'é{ending}",
        )
        surface = output_of(simple.OpenDataFile(str(file)))
        assert_agrees(surface, vtk_contour(data, [0.4], name, association), winding=0)
        assert surface.GetPointData().HasArray(name)


def test_a_manifest_that_an_editor_saved(index):
    write_index(index, source_of(data := make_image(waves(SHAPE))))
    manifest = index / "manifest.json"
    text = json.dumps(json.loads(manifest.read_text()), indent="\t", sort_keys=True)
    manifest.write_bytes(text.replace("\n", "\r\n").encode("utf-8-sig"))
    assert_agrees(surface_of(index, 0.1), flying_edges(data, [0.1]))


def test_info_tells_which_source_files_have_changed(tmp_path, index):
    def changed():
        sources = json.loads(isoindex("info", index, "--json").stdout)["sources"]
        return {os.path.relpath(one["path"], tmp_path): one["state"] for one in sources}

    series = write_pvd(tmp_path / "a.pvd", {t: make_image(values_at(t)) for t in range(2)})
    simple.SaveData(str(index), simple.OpenDataFile(str(series)))
    assert changed() == {"a.pvd": "unchanged", "a_0.vti": "unchanged", "a_1.vti": "unchanged"}
    write_pvd(series, {t: make_image(values_at(t)) for t in range(3)})
    isoindex("build", series, "-o", index, "--append")
    (tmp_path / "a_1.vti").unlink()
    assert changed() == {
        "a.pvd": "unchanged",
        "a_0.vti": "changed",
        "a_1.vti": "missing",
        "a_2.vti": "unchanged",
    }
    assert "a_0.vti has changed since the build" in isoindex("info", index).stdout

    written_by(vtkMetaImageWriter)(tmp_path / "b.mhd", values_at(0))
    isoindex("build", tmp_path / "b.mhd", "-o", index)
    os.utime(tmp_path / "b.zraw", (0, 0))
    assert changed() == {"b.mhd": "unchanged", "b.zraw": "changed"}
