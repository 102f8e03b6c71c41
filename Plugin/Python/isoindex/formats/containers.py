"""Arrays in .npy files, HDF5 and Zarr. Unless their metadata says otherwise, axis 0 is x."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from isoindex.formats import netcdf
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
from isoindex.formats.variables import Variable, dimensions_of, variable_of_zarr
from isoindex.grids import image_of
from isoindex.streams import Block

# HDF5 files with these members have a layout of their own, which ParaView reads.
LAYOUTS = ("VTKHDF", "Chombo_global", "refine level", "Step#0", " hdf5version", "coor_names")
ROLES = {"time": "t", "channel": "f"}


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


def plain_source(
    array: Any, axes: str, name: str, choices: Choices, spacing: Sequence[float] = (1, 1, 1)
) -> Source:
    def place(shape: Sequence[int]) -> Any:
        return image_of(shape, choices.origin or (0, 0, 0), choices.spacing or spacing, None)

    return steps_of_array(array, axes, place, channel_names(name, array.shape, axes))


def read_npy(path: Path, choices: Choices) -> Source:
    mapped = np.load(path, mmap_mode="r")
    axes, order = axes_of(mapped.shape, choices), 1 if mapped.flags.c_contiguous else -1
    values = RawArray(path, mapped.offset, mapped.dtype, mapped.shape[::order])
    return plain_source(values, axes[::order], choices.name or "values", choices)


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
    sources = []
    chosen = choose_arrays(group, choices)
    for name, array in chosen.items():
        # As Fiji and ilastik write it, for arrays with z first.
        sizes = np.ravel(array.attrs.get("element_size_um", []))[::-1].tolist()
        axes = (
            "zyx"
            if len(sizes) == len(array.shape) == 3 and not choices.axes
            else axes_of(array.shape, choices)
        )
        own = choices.name if choices.name and len(chosen) == 1 else name
        sources.append(
            plain_source(array, axes, own, choices, sizes if len(sizes) == 3 else (1, 1, 1))
        )

    def step(number: int) -> list[Block]:
        blocks = [source.step(number)[0] for source in sources]
        fields = [field for block in blocks for field in block.fields]
        for field in fields[1:]:
            field.is_active = False
        return [Block(blocks[0].grid, fields)]

    return Source(step, sources[0].count)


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


def read_multiscales(group: Any, metadata: Any, choices: Choices) -> Source:
    """OME-Zarr, after the OME-NGFF specification. The first scale is the finest."""
    multiscale = metadata["multiscales"][0]
    scales = {scale["path"]: scale for scale in multiscale["datasets"]}
    chosen = choices.datasets[0] if choices.datasets else next(iter(scales))
    if chosen not in scales:
        raise FormatError(f"--dataset chooses one of its scales, which are {', '.join(scales)}")
    array = group[chosen]
    listed = [
        {"name": axis} if isinstance(axis, str) else axis
        for axis in multiscale.get("axes", "tczyx")
    ]
    axes = "".join(
        ROLES.get(axis.get("type", ""), axis["name"].lower().replace("c", "f")[:1])
        for axis in listed
    )
    if not (choices.axes or set(axes) <= set("tfzyx")):
        raise FormatError("it has an axis of an unknown kind. Say what each axis is with --axes")
    axes = checked_axes(choices.axes or axes, array.shape)

    steps, firsts = np.ones(len(axes)), np.zeros(len(axes))
    for change in (
        *scales[chosen].get("coordinateTransformations", []),
        *multiscale.get("coordinateTransformations", []),
    ):
        if change["type"] != "identity" and change["type"] not in change:
            raise FormatError(
                f"its {change['type']} transformation is not read. Give --dataset a plain "
                "array's path"
            )
        steps, firsts = (
            steps * change.get("scale", 1),
            firsts * change.get("scale", 1) + change.get("translation", 0),
        )
    space = [axes.index(name) for name in "xyz" if name in axes]
    if len({listed[place].get("unit") for place in space}) > 1 and not choices.spacing:
        raise FormatError("its axes differ in their units. Give --spacing")

    names = channel_names(choices.name or "values", array.shape, axes)
    labels = [channel.get("label") for channel in metadata.get("omero", {}).get("channels", [])]
    if not choices.name and all(labels) and len(set(labels)) == len(labels) == len(names):
        names = labels
    source = steps_of_array(
        array,
        axes,
        lambda shape: image_of(
            shape, choices.origin or firsts[space], choices.spacing or steps[space], None
        ),
        names,
    )
    if source.count > 1:
        source.times = [
            firsts[axes.index("t")] + steps[axes.index("t")] * n for n in range(source.count)
        ]
    return source


def read_zarr(path: Path, choices: Choices) -> Source:
    zarr = library("zarr")
    if (path / "zarr.json").exists() and int(zarr.__version__.split(".")[0]) < 3:
        raise FormatError(
            "it has Zarr's format 3, which needs a newer library. Run `pip install 'zarr>=3'`"
        )
    root = zarr.open(str(path), mode="r")
    if not hasattr(root, "keys"):
        return plain_source(root, axes_of(root.shape, choices), choices.name or "values", choices)
    for group in (
        root,
        root["0"] if "0" in root and "1" not in root else root,
    ):  # The second is Bio-Formats' layout.
        if "multiscales" in (metadata := dict(group.attrs).get("ome", dict(group.attrs))):
            return read_multiscales(group, metadata, choices)
    arrays = dict(members_of(root))
    if arrays and all(map(dimensions_of, arrays.values())):  # As xarray writes them.
        variables: dict[str, Variable] = {
            name: variable_of_zarr(name, array) for name, array in arrays.items()
        }
        return netcdf.read_variables(variables, dict(root.attrs), choices)
    return read_group(root, choices)
