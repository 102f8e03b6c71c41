"""Arrays in .npy files, HDF5 and Zarr. Unless their metadata says otherwise, axis 0 is x."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from isoindex.formats import netcdf, ome_zarr
from isoindex.formats.array_axes import fiji_spacing, named_axes, scale_along
from isoindex.formats.raw import RawArray
from isoindex.formats.source import (
    Choices,
    FormatError,
    Source,
    channel_names,
    checked_axes,
    library,
    steps_of_array,
)
from isoindex.formats.variables import Variable, dimensions_of, variable_of
from isoindex.grids import StructuredGrid, grid_of_axes, image_of
from isoindex.streams import Block

# HDF5 files with these members have a layout of their own, which ParaView reads.
LAYOUTS = ("VTKHDF", "Chombo_global", "refine level", "Step#0", " hdf5version", "coor_names")


def axes_of(shape: Sequence[int], choices: Choices) -> str:
    """Axes of length 1 do not count where there are more than three."""
    if choices.axes:
        return checked_axes(choices.axes, shape)
    long = [size > 1 or len(shape) <= 3 for size in shape]
    if sum(long) not in (2, 3):
        raise FormatError(
            f"it has the shape {tuple(shape)}. Say what each axis is with --axes, such as "
            "txyz or xyzc"
        )
    letters = iter("xyz")
    return "".join(next(letters) if counts else "_" for counts in long)


def source_of(array: Any, name: str, choices: Choices) -> Source:
    """Of an HDF5 or Zarr array."""
    axes = (None if choices.axes else named_axes(array)) or axes_of(array.shape, choices)
    if not choices.axes and not named_axes(array):
        choices.note(
            "it does not name its axes, so the first is x. For another order give --axes, "
            "such as zyx"
        )
    scales = [scale_along(array, axes, letter) for letter in "xyz"]

    def place(shape: Sequence[int]) -> StructuredGrid:
        if any(own is not None for own in scales) and not (choices.spacing or choices.origin):
            return grid_of_axes(
                [
                    np.arange(size) if own is None else own
                    for own, size in zip(scales, shape, strict=True)
                ]
            )
        spacing = choices.spacing or fiji_spacing(array) or (1, 1, 1)
        return image_of(shape, choices.origin or (0, 0, 0), spacing, None)

    variable = variable_of(name, array)
    if "_FillValue" not in array.attrs and variable.attributes.get("_FillValue") == 0:
        del variable.attributes["_FillValue"]  # Zarr's default, which marks nothing as missing.
    source = steps_of_array(
        variable if variable.is_encoded() else array,
        axes,
        place,
        channel_names(name, array.shape, axes),
    )
    if (times := scale_along(array, axes, "t")) is not None:
        source.times = times.astype(float).tolist()
    return source


def read_npy(path: Path, choices: Choices) -> Source:
    mapped = np.load(path, mmap_mode="r")
    axes, order = axes_of(mapped.shape, choices), 1 if mapped.flags.c_contiguous else -1
    values = RawArray(path, mapped.offset, mapped.dtype, mapped.shape[::order])
    return steps_of_array(
        values,
        axes[::order],
        lambda shape: image_of(
            shape, choices.origin or (0, 0, 0), choices.spacing or (1, 1, 1), None
        ),
        channel_names(choices.name or "values", mapped.shape, axes),
    )


def members_of(group: Any, prefix: str = "") -> Iterator[tuple[str, Any]]:
    """The arrays of numbers in an HDF5 or Zarr group, with their paths."""
    for name in sorted(group.keys()):
        member = group.get(name)
        if hasattr(member, "keys") and prefix.count("/") < 16:
            yield from members_of(member, f"{prefix}{name}/")
        elif hasattr(member, "dtype") and np.dtype(member.dtype).kind in "biuf" and member.shape:
            yield prefix + name, member


def choose_arrays(group: Any, choices: Choices) -> dict[str, Any]:
    """By default all volumes, if they have one shape."""
    every = dict(members_of(group))
    volumes = {name: array for name, array in every.items() if len(array.shape) >= 3}
    named = [name.strip("/") for name in choices.datasets or set(choices.fields) & set(every)]
    chosen = (
        {name: every.get(name) for name in named}
        or volumes
        or {name: array for name, array in every.items() if len(array.shape) == 2}
    )
    if (
        any(array is None for array in chosen.values())
        or len({array.shape for array in chosen.values() if array is not None}) != 1
    ):
        listed = ", ".join(f"{name} {array.shape}" for name, array in (volumes or every).items())
        raise FormatError(f"choose datasets of one shape with --dataset. It has {listed or 'none'}")
    return chosen


def read_group(group: Any, choices: Choices) -> Source:
    chosen = choose_arrays(group, choices)
    sources = [
        source_of(array, choices.name if choices.name and len(chosen) == 1 else name, choices)
        for name, array in chosen.items()
    ]

    def step(number: int) -> list[Block]:
        blocks = [source.step(number)[0] for source in sources]
        fields = [field for block in blocks for field in block.fields]
        for field in fields[1:]:
            field.is_active = False
        return [Block(blocks[0].grid, fields)]

    return Source(step, sources[0].count, sources[0].times)


def has_own_layout(path: Path) -> bool:
    try:
        with library("h5py").File(path, "r") as file:
            return any(name in file for name in LAYOUTS)
    except OSError:
        return False


def read_hdf5(path: Path, choices: Choices) -> Source:
    file = library("h5py").File(path, "r")
    if "_NCProperties" in file.attrs:
        file.close()
        return netcdf.read(path, choices)
    return read_group(file, choices)


def read_zarr(path: Path, choices: Choices) -> Source:
    zarr = library("zarr")
    if (path / "zarr.json").exists() and int(zarr.__version__.split(".")[0]) < 3:
        raise FormatError(
            "it has Zarr's format 3, which needs a newer library. Run `pip install 'zarr>=3'`"
        )
    root = zarr.open(str(path), mode="r")
    if not hasattr(root, "keys"):
        name = choices.name or "values"
        path = path.resolve()
        if any((path.parent / file).is_file() for file in (".zgroup", "zarr.json")):
            group = zarr.open(str(path.parent), mode="r")
            if path.name in ome_zarr.paths_of_scales(group):
                return ome_zarr.read(group, replace(choices, datasets=[path.name], name=name))
            if set(dimensions_of(root)) & set(group.keys()) and not choices.spacing:
                choices.note(
                    "its coordinates are left out. For them, give its group with --dataset "
                    f"{path.name}"
                )
        return source_of(root, name, choices)
    # Bio-Formats puts an image one level down.
    for group in (root, root["0"] if "0" in root and "1" not in root else root):
        if ome_zarr.metadata_of(group):
            return ome_zarr.read(group, choices)
    arrays = dict(members_of(root))
    if arrays and all(map(dimensions_of, arrays.values())):  # As xarray writes them.
        variables: dict[str, Variable] = {
            name: variable_of(name, array) for name, array in arrays.items()
        }
        return netcdf.read_variables(variables, dict(root.attrs), choices)
    return read_group(root, choices)
