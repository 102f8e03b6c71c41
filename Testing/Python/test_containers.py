"""Arrays in .npy files, HDF5 and Zarr, with no ParaView."""

import json

import h5py
import numpy as np
import pytest
import zarr
from spheres import (
    PLAIN,
    RADII,
    alone,
    assert_ball,
    ball,
    ball_on,
    built,
    origin_for,
    refusal,
)

PLACED = ["--spacing", *PLAIN.diagonal(), "--origin", *origin_for(PLAIN)]


@pytest.mark.parametrize("order", "CF")
def test_npy_has_x_first(tmp_path, index, order):
    np.save(
        file := tmp_path / "a.npy",
        np.array([ball_on(PLAIN, radius=radius) for radius in RADII], order=order),
    )
    assert "--axes" in refusal(index, file)
    assert_ball(built(index, file, "--axes", "txyz", *PLACED), "values", 1, radius=5)


def test_hdf5_datasets_are_chosen(tmp_path, index):
    with h5py.File(file := tmp_path / "a.h5", "w") as root:
        root.create_dataset(
            "run/f", data=(values := ball_on(PLAIN)), chunks=(5, 7, 4), compression="gzip"
        )
        root["run/g"], root["small"] = -values, np.zeros((2, 3, 4))
    assert "run/f (22, 26, 18), run/g (22, 26, 18), small (2, 3, 4)" in refusal(index, file)
    opened = built(index, file, "--dataset", "run/f", "--dataset", "/run/g")
    assert np.array_equal(opened.read("run/g"), -opened.read("run/f"))
    assert np.array_equal(opened.read("run/f"), values)


def test_ome_zarr_has_scales_and_channels(tmp_path, index):
    root = zarr.open_group(str(tmp_path / "a.zarr"), mode="w")
    values = np.array([[ball_on(PLAIN, radius=radius).T for radius in RADII[:2]]])
    for name, own in {"0": values, "1": values[..., ::2, ::2, ::2]}.items():
        root.zeros(name=name, shape=own.shape, dtype="f4", chunks=(1, 1, 8, 8, 8))[:] = own
    changes = [
        {"type": "scale", "scale": [1, 1, 1.2, 0.8, 1]},
        {"type": "translation", "translation": [0, 0, *origin_for(PLAIN)[::-1]]},
    ]
    axes = [
        {"name": name, "type": kind}
        for name, kind in zip("tczyx", ["time", "channel", *3 * ["space"]], strict=True)
    ]
    root.attrs["multiscales"] = [
        {
            "axes": axes,
            "datasets": [{"path": "0", "coordinateTransformations": changes}, {"path": "1"}],
        }
    ]
    root.attrs["omero"] = {"channels": [{"label": "DAPI"}, {"label": "GFP"}]}
    assert_ball(built(index, tmp_path / "a.zarr"), "GFP", radius=5)
    assert_ball(built(index, tmp_path / "a.zarr" / "0"), "values")
    assert np.array_equal(
        built(index, tmp_path / "a.zarr", "--dataset", 1).read("DAPI"),
        values[0, 0].T[::2, ::2, ::2],
    )


@pytest.mark.parametrize("named_by", ["labels", "axistags", "zarr", "nothing"])
def test_axes_that_have_names_keep_them(tmp_path, index, named_by):
    values, path = ball_on(PLAIN).T, tmp_path / ("a.zarr" if named_by == "zarr" else "a.h5")
    if named_by == "zarr":
        array = zarr.open_array(str(path), mode="w", shape=values.shape, dtype="f4")
        array[:], array.attrs["_ARRAY_DIMENSIONS"] = values, list("zyx")
    else:
        with h5py.File(path, "w") as root:
            root["f"] = values.T if named_by == "nothing" else values
            if named_by == "axistags":
                root["f"].attrs["axistags"] = json.dumps({"axes": [{"key": key} for key in "zyx"]})
            for axis, label in zip(root["f"].dims, "zyx" * (named_by == "labels"), strict=False):
                axis.label = label
    said = alone("build", path, *PLACED, "-o", index).stderr
    assert ("--axes" in said) == (named_by == "nothing")
    assert_ball(built(index, path, *PLACED))


def test_hdf5_has_dimension_scales_packing_and_fill_values(tmp_path, index):
    scales = {
        "time": [2, 3.5],
        "z": np.linspace(78, 62, 17),
        "y": 52 + 17 * np.linspace(0, 1, 24) ** 1.3,
        "x": np.arange(41.0, 60),
    }
    z, y, x = np.meshgrid(*list(scales.values())[1:], indexing="ij")
    stored = (
        np.array([100 * ball(np.stack([x, y, z], -1), radius=radius) for radius in RADII[:2]])
        .round()
        .astype("i2")
    )
    stored[:, :2, :2, :2] = 32767
    with h5py.File(tmp_path / "a.h5", "w") as root:
        root["f"] = stored
        root["f"].attrs.update({"scale_factor": 0.01, "_FillValue": np.int16(32767)})
        for axis, (name, values) in zip(root["f"].dims, scales.items(), strict=True):
            root[name] = values
            root[name].make_scale()
            axis.attach_scale(root[name])
    opened = built(index, tmp_path / "a.h5")
    assert opened.times == [2, 3.5]
    assert_ball(opened, "f", 1, radius=5)
