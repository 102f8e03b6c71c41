"""TIFF stacks, with no ParaView."""

import os

import numpy as np
import pytest
import tifffile
from PIL import Image
from spheres import (
    PLAIN,
    RADII,
    SHAPE,
    alone,
    assert_ball,
    ball_on,
    built,
    origin_for,
    refusal,
)

import isoindex


@pytest.mark.parametrize("kind", ["imagej", "ome"])
def test_tiff_has_spacing_channels_and_time(tmp_path, index, kind):
    centre = PLAIN @ SHAPE / 2
    values = np.array(
        [
            [
                ball_on(PLAIN, np.zeros(3), centre=centre, radius=radius - channel).T
                for channel in (0, 1)
            ]
            for radius in RADII[:2]
        ]
    )
    if kind == "imagej":
        options = {
            "imagej": True,
            "resolution": (1, 1.25),
            "metadata": {"axes": "TZCYX", "spacing": 1.2, "unit": "um", "finterval": 0.5},
        }
    else:
        sizes = {
            "PhysicalSizeX": 1,
            "PhysicalSizeY": 0.8,
            "PhysicalSizeZ": 1200,
            "PhysicalSizeZUnit": "nm",
        }
        options = {
            "ome": True,
            "compression": "zlib",
            "metadata": {"axes": "TZCYX", "TimeIncrement": 0.5, **sizes},
        }
    tifffile.imwrite(tmp_path / "a.tif", values.swapaxes(1, 2), **options)
    opened = built(index, tmp_path / "a.tif")
    assert (opened.fields, opened.times) == (["Tiff Scalars", "Tiff Scalars 2"], [0, 0.5])
    assert_ball(opened, "Tiff Scalars", 0, centre)
    assert_ball(opened, "Tiff Scalars 2", 1, centre, 4)


def test_a_tiff_that_does_not_tell_its_axes_is_refused_until_the_user_does(tmp_path, index):
    tifffile.imwrite(file := tmp_path / "a.tif", ball_on(PLAIN).T, imagej=True)
    assert "--axes, such as zyx" in refusal(index, file)
    assert_ball(
        built(
            index,
            file,
            "--axes",
            "zyx",
            "--spacing",
            *PLAIN.diagonal(),
            "--origin",
            *origin_for(PLAIN),
        )
    )


def test_pages_that_were_appended_are_one_volume(tmp_path, index):
    for plane in (values := ball_on(PLAIN)).T:
        tifffile.imwrite(tmp_path / "a.tif", plane, append=True)
    assert np.array_equal(built(index, tmp_path / "a.tif").read("Tiff Scalars"), values)


def write_slices(folder, values, name="rec{}.tif"):
    folder.mkdir(exist_ok=True)
    for number, plane in enumerate(values.T):
        tifffile.imwrite(folder / name.format(number), plane)
    return folder


def test_each_folder_of_slices_is_a_step(tmp_path, index):
    steps = [ball_on(PLAIN, radius=radius) for radius in RADII]
    folders = [write_slices(tmp_path / f"scan{n}", values) for n, values in enumerate(steps)]
    (folders[0] / "._rec0.tif").write_text("From macOS.")
    (folders[0] / "rec.log").write_text("From the scanner.")
    opened = built(index, *folders)
    for number, values in enumerate(steps):
        assert np.array_equal(opened.read("Tiff Scalars", step=number), values)
    os.utime(folders[1] / "rec7.tif", (1, 1))
    assert "rec7.tif" in alone("info", index).stdout


def test_slices_of_several_stacks_are_not_mixed(tmp_path, index):
    for name in ("red_z{}.tif", "green_z{}.tif"):
        folder = write_slices(tmp_path / "scan", ball_on(PLAIN), name)
    assert "green_z*.tif, red_z*.tif" in refusal(index, folder)
    assert "several axes" in refusal(index, *sorted(folder.iterdir()))


def test_a_missing_slice_is_noted(tmp_path, index):
    folder = write_slices(tmp_path / "scan", ball_on(PLAIN))
    assert "missing" not in alone("build", folder, "-o", index).stderr
    (folder / "rec10.tif").unlink()
    assert "missing after number 9" in alone("build", folder, "-o", index).stderr


def test_imagej_has_units_an_origin_and_signed_values(tmp_path, index):
    metadata = {"axes": "ZYX", "unit": "\\u00B5m", "yunit": "mm", "zunit": "nm", "spacing": 1200}
    metadata |= dict(
        zip(
            ("xorigin", "yorigin", "zorigin"),
            (-origin_for(PLAIN) / PLAIN.diagonal()).tolist(),
            strict=True,
        )
    )
    metadata |= {"cf": 0, "c0": -327.68, "c1": 0.01}
    stored = (100 * ball_on(PLAIN).T + 32768).round().astype("u2")
    tifffile.imwrite(
        tmp_path / "a.tif", stored, imagej=True, resolution=(1, 1250), metadata=metadata
    )
    assert_ball(built(index, tmp_path / "a.tif"))
    tifffile.imwrite(tmp_path / "a.tif", stored, imagej=True, metadata=metadata | {"cf": 1})
    assert "not linear" in alone("build", tmp_path / "a.tif", "-o", index).stderr


@pytest.fixture
def without_imagecodecs(tmp_path):
    (tmp_path / "imagecodecs.py").write_text("raise ImportError")
    return {"PYTHONPATH": f"{tmp_path}:{os.environ['PYTHONPATH']}"}


@pytest.mark.parametrize("kind", ["u1", "u2", "f4"])
def test_lzw_needs_no_imagecodecs(tmp_path, index, without_imagecodecs, kind):
    values = (np.random.default_rng(0).random(SHAPE) * 60000).astype("u2").astype(kind)
    first, *others = planes = [Image.fromarray(plane.copy()) for plane in values.T]
    first.save(tmp_path / "a.tif", compression="tiff_lzw", save_all=True, append_images=others)
    for number, plane in enumerate(planes):
        plane.save(tmp_path / f"slice{number}.tif", compression="tiff_lzw")
    for pattern in ("a.tif", "slice*.tif"):
        alone("build", *tmp_path.glob(pattern), "-o", index, **without_imagecodecs)
        assert np.array_equal(isoindex.open(index).read("Tiff Scalars"), values)


def test_a_plane_that_pillow_would_turn_needs_imagecodecs(tmp_path, index, without_imagecodecs):
    Image.new("L", (9, 8)).save(tmp_path / "a.tif", compression="tiff_lzw", tiffinfo={274: 3})
    said = alone("build", tmp_path / "a.tif", "-o", index, code=1, **without_imagecodecs).stderr
    assert "pip install imagecodecs" in said
