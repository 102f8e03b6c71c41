"""NetCDF files, with no ParaView."""

import netCDF4
import numpy as np
import pytest
from contours import values_of
from datasets import dimensions_of, positions_of
from images import output_of
from paraview import simple
from spheres import CENTRE, alone, assert_ball, ball, built, refusal
from stored import data_of

AXES = {
    "x": np.linspace(41, 59, 20),
    "y": 52 + 17 * np.linspace(0, 1, 24) ** 1.3,
    "z": np.linspace(78, 62, 17),
}


def values_on(order, axes=AXES, **sphere):
    grids = dict(
        zip(order, np.meshgrid(*(axes[name] for name in order), indexing="ij"), strict=True)
    )
    return ball(np.stack([grids[name] for name in sorted(order)], -1), **sphere)


def new_file(path, coordinates=AXES, **options):
    file = netCDF4.Dataset(path, "w", **options)
    for name, values in coordinates.items():
        file.createDimension(name, len(values))
        file.createVariable(name, "f8", [name])[:] = values
    return file


def add(file, name, dimensions, values, fill=None, **attributes):
    variable = file.createVariable(name, values.dtype, tuple(dimensions), fill_value=fill)
    variable.set_auto_maskandscale(False)
    variable.setncatts(attributes)
    variable[:] = values


@pytest.mark.parametrize("kind", ["NETCDF3_CLASSIC", "NETCDF4"])
def test_missing_and_packed_values_agree_with_the_librarys(tmp_path, index, kind):
    values = values_on("zyx")
    corner = np.indices(values.shape).sum(axis=0) < 4

    def marked(stored, dtype, mark):
        return np.where(corner, mark, stored).astype(dtype)

    with new_file(path := tmp_path / "a.nc", format=kind) as file:
        add(file, "fill", "zyx", marked(values, "f4", 1e20), fill=1e20)
        add(file, "missing", "zyx", marked(values, "f4", 999), missing_value=np.float32(999))
        add(file, "unwritten", "zyx", marked(values, "f4", netCDF4.default_fillvals["f4"]))
        add(file, "valid", "zyx", marked(values, "f8", 500), valid_range=[-200.0, 200])
        add(
            file,
            "packed",
            "zyx",
            marked(((values - 20) * 100).round(), "i2", 32767),
            32767,
            scale_factor=0.01,
            add_offset=20.0,
        )
        add(file, "signed", "zyx", values.round().astype("i1"))
        add(
            file,
            "unsigned",
            "zyx",
            marked(values.round() + 100, "u1", 255).view("i1"),
            -1,
            _Unsigned="true",
            add_offset=np.float32(-100),
        )
    opened = built(index, path)
    with netCDF4.Dataset(path) as file:
        for name in opened.fields:
            assert np.allclose(
                opened.read(name), file[name][:].astype(float).filled(np.nan).T, equal_nan=True
            )
            assert_ball(opened, name)
    assert len(opened.fields) == 7


def test_variables_with_any_dimensions_are_all_stored(tmp_path, index):
    axes = AXES | {"z2": np.linspace(62.5, 77.5, 14), "time": [3, 4.5], "member": [0, 1]}
    with new_file(path := tmp_path / "a.nc", axes) as file:
        add(file, "flat", "yx", np.zeros((24, 20)))
        add(
            file,
            "turned",
            ["time", "x", "z", "y"],
            np.array([values_on("xzy", radius=radius) for radius in (6, 5)]),
        )
        add(file, "other", ["z2", "y", "x"], values_on(["z2", "y", "x"], axes))
    assert "left out unless --field names them: flat" in alone("build", path, "-o", index).stderr
    opened = built(index, path)
    assert opened.times == [3, 4.5]
    assert_ball(opened, "turned", 1, radius=5)
    assert_ball(opened, "other", 1)
    assert built(index, path, "--field", "flat").read("flat").shape == (20, 24, 1)

    with netCDF4.Dataset(path, "a") as file:
        add(
            file,
            "ensemble",
            ["member", "z", "y", "x"],
            np.array([values_on("zyx", radius=radius) for radius in (6, 4)]),
        )
    assert "--select member=0" in alone("build", path, "-o", index, code=1).stderr
    assert_ball(built(index, path, "--select", "member=1"), "ensemble", radius=4)


def test_files_are_put_in_the_order_of_their_times_and_appended(tmp_path, index):
    for name, time, radius in (("a", 7, 4), ("b", 2, 6), ("c", 9, 5)):
        with new_file(tmp_path / f"{name}.nc", AXES | {"time": [time]}) as file:
            add(file, "f", ["time", *"zyx"], values_on("zyx", radius=radius)[None])
    built(index, tmp_path / "a.nc", tmp_path / "b.nc")
    opened = built(index, *tmp_path.glob("*.nc"), "--append")
    assert opened.times == [2, 7, 9]
    assert_ball(opened, step=1, radius=4)


@pytest.mark.parametrize("dimensions", [["time"], []])
def test_files_that_count_from_different_dates(tmp_path, index, dimensions):
    for name, unit, time, radius in (
        ("a", "days since 2001-02-01", 10, 6),
        ("b", "hours since 2001-03-01", 12, 5),
    ):
        with new_file(tmp_path / f"{name}.nc") as file:
            file.createDimension("time", 1)
            add(file, "time", dimensions, np.float64(time), units=unit, calendar="360_day")
            add(
                file,
                "f",
                [*dimensions, *"zyx"],
                values_on("zyx", radius=radius),
                coordinates="time",
            )
    opened = built(index, *tmp_path.glob("*.nc"))
    assert opened.times == [10, 30.5]
    assert_ball(opened, step=1, radius=5)


@pytest.mark.parametrize("form", ["lines", "turned", "terrain"])
def test_auxiliary_coordinates_place_the_values(tmp_path, index, form):
    z, y, x = np.meshgrid(*(AXES[name] for name in "zyx"), indexing="ij")
    x = x + 0.2 * (y - 60) * (form == "turned")
    z = z + np.sin(x / 4) * (form == "terrain")
    places = {"east": ("i", x[0, 0]), "north": ("j", y[0, :, 0]), "up": ("k", z[:, 0, 0])}
    if form == "turned":
        places |= {"east": ("ji", x[0]), "north": ("ji", y[0])}
    if form == "terrain":
        places["up"] = ("kji", z)
    with new_file(tmp_path / "a.nc", {}) as file:
        for name, size in zip("kji", x.shape, strict=True):
            file.createDimension(name, size)
        for axis, (name, place) in zip("XYZ", places.items(), strict=True):
            add(file, name, *place, axis=axis)
        add(file, "f", "kji", ball(np.stack([x, y, z], -1)), coordinates="up north east")
    assert_ball(built(index, tmp_path / "a.nc"), "f")


def test_maps_of_longitude_and_latitude(tmp_path, index):
    y, x = np.meshgrid(AXES["y"], AXES["x"], indexing="ij")
    with new_file(path := tmp_path / "a.nc", {"z": AXES["z"]}) as file:
        for name, size in zip("ji", x.shape, strict=True):
            file.createDimension(name, size)
        add(file, "a", "ji", x, units="degrees_east")
        add(file, "b", "ji", y, units="degrees_north")
        add(file, "f", "zji", values_on("zyx"), coordinates="a b")
        file["z"].formula_terms = "sigma: z"
    assert "formula_terms" in alone("build", path, "-o", index).stderr
    east, north, up = positions_of(data_of(index)).T
    radius = np.sqrt(east**2 + north**2 + up**2)
    spherical = [np.degrees(np.arctan2(north, east)), np.degrees(np.arcsin(up / radius)), radius]
    assert np.allclose(ball(np.stack(spherical, -1)), values_on("zyx").ravel(), atol=1e-3)
    assert_ball(built(index, path, "--flat"))


def test_each_group_has_its_own_coordinates(tmp_path, index):
    with netCDF4.Dataset(tmp_path / "a.nc", "w") as file:
        for name, shift in (("a", 0), ("b", 1.5)):
            group = file.createGroup(name)
            axes = {axis: values + shift for axis, values in AXES.items()}
            for axis, values in axes.items():
                group.createDimension(axis, len(values))
                add(group, axis, axis, values)
            add(group, "f", "xyz", values_on("xyz", axes))
    for field in ("f", "b/f"):
        assert_ball(built(index, tmp_path / "a.nc"), field)


def test_a_classic_file_that_is_cut_short(tmp_path, index):
    with new_file(path := tmp_path / "a.nc", format="NETCDF3_CLASSIC") as file:
        add(file, "f", "zyx", values_on("zyx"))
    path.write_bytes(path.read_bytes()[:-5000])
    assert "cut short" in refusal(index, path)


def test_wrf_is_unstaggered_and_at_its_heights(tmp_path, index):
    centre = (9, 10, 11)
    with netCDF4.Dataset(path := tmp_path / "wrfout_d01_2001-01-01_00:00:00", "w") as file:
        file.setncatts({"DX": 0.9, "DY": 1.0})
        for name, size in {"bottom_top": 22, "south_north": 21, "west_east": 20}.items():
            file.createDimension(name, size)
            file.createDimension(f"{name}_stag", size + 1)
        file.createDimension("Time", 2)
        add(file, "XTIME", ["Time"], np.array([0, 30.0]))
        for name, staggered in {"T": None, "U": 2, "V": 1, "W": 0, "PH": 0, "PHB": 0}.items():
            more = np.arange(3) == staggered
            k, j, i = np.indices(np.array([22, 21, 20]) + more) - 0.5 * more[:, None, None, None]
            height = k + 0.1 * i
            values = (
                9.81 * height / 2
                if name[0] == "P"
                else ball(np.stack([0.9 * i, j, height], -1), centre)
            )
            dimensions = [
                own + "_stag" * int(is_more)
                for own, is_more in zip(
                    ("bottom_top", "south_north", "west_east"), more, strict=True
                )
            ]
            add(file, name, ["Time", *dimensions], np.array([values, values], "f4"))
    opened = built(index, path)
    assert opened.times == [0, 30]
    for name in "TUVW":
        assert_ball(opened, name, 1, centre)


def test_an_unstructured_mesh_is_refused_with_a_way_out(tmp_path, index):
    with new_file(
        tmp_path / "a.nc", {"Time": [0], "nCells": range(9), "nVertLevels": range(4)}
    ) as file:
        add(file, "theta", ["Time", "nCells", "nVertLevels"], np.zeros((1, 9, 4)))
    assert "--reader" in alone("build", tmp_path / "a.nc", "-o", index, code=1).stderr


def test_longitude_and_latitude_may_stay_flat(tmp_path, index):
    with new_file(path := tmp_path / "a.nc") as file:
        file["x"].units, file["y"].units = "degrees_east", "degrees_north"
        add(file, "f", "zyx", values_on("zyx"))
    assert_ball(built(index, path, "--flat"), centre=CENTRE)


@pytest.mark.parametrize(
    ("file", "field"),
    [("tos_2d/tos_O1_2001-2002.nc", "tos"), ("ocean_atlas/ocean_atlas_subset.nc", "TEMP")],
)
def test_real_files_are_on_paraviews_globe(data, index, file, field):
    reader = simple.NetCDFReader(FileName=[str(data / file)])
    assert built(index, data / file).times == list(reader.TimestepValues)
    ours, theirs = (
        data_of(index, reader.TimestepValues[3]),
        output_of(reader, reader.TimestepValues[3]),
    )
    # ParaView's first row of points may lie beyond the pole.
    shape = dimensions_of(ours)[::-1]
    assert np.allclose(
        *(positions_of(side).reshape(*shape, 3)[:, 1:] for side in (ours, theirs)), atol=1e-6
    )
    found, stored = (values_of(side.GetCellData(), field) for side in (ours, theirs))
    assert np.array_equal(found, np.where(np.abs(stored) > 1e19, np.nan, stored), equal_nan=True)


def test_depths_run_downwards_on_a_flat_map_as_in_paraview(data, index):
    file = data / "ocean_atlas/ocean_atlas_subset.nc"
    built(index, file, "--flat")
    theirs = output_of(simple.NetCDFReader(FileName=[str(file)], SphericalCoordinates=0))
    assert np.allclose(data_of(index).GetBounds(), theirs.GetBounds())
