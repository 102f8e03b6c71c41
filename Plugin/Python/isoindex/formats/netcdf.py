"""NetCDF files, by netCDF4."""

from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np

from isoindex.formats import wrf
from isoindex.formats.cf_layout import Layout
from isoindex.formats.source import Choices, FormatError, Source, TimeUnit, library
from isoindex.formats.variables import Variable
from isoindex.streams import Block

MESH_DIMENSIONS = {"ncells", "ncol", "nvertices", "num_nodes", "nnodes", "nele"}


def choose_variables(layout: Layout, choices: Choices) -> dict[tuple[str, ...], list[Variable]]:
    """By their dimensions in space. By default the volumes, or if there are none, the planes."""
    variables = layout.variables
    helpers = {str(own.attributes.get("bounds")) for own in variables.values()} | set(
        layout.auxiliary
    )
    spaces = {
        name: layout.space_of(own)
        for name, own in variables.items()
        if name not in helpers and not name.endswith(("_bnds", "_bounds"))
    }
    usable = [name for name, space in spaces.items() if len(space) >= 2]
    volumes = [name for name in usable if len(spaces[name]) >= 3]
    named = [name for name in usable if name in (*choices.fields, *choices.datasets)]
    if not usable or set(choices.datasets) - set(named):
        raise FormatError(
            f"its variables with two or more dimensions in space are {', '.join(usable) or 'none'}"
        )
    if not named and volumes and (planes := [name for name in usable if name not in volumes]):
        choices.note(
            f"its 2-D variables are left out unless --field names them: {', '.join(planes[:8])}"
        )

    groups = defaultdict(list)
    for name in named or volumes or usable:
        if len(space := spaces[name]) > 3:
            raise FormatError(
                f"{name} has the dimensions {', '.join(space[::-1])} beside time. Fix one, "
                f"as with --select {space[-1]}=0, or name other variables with --field"
            )
        groups[space].append(variables[name])
    return groups


def read_variables(
    variables: dict[str, Variable], attributes: dict[str, Any], choices: Choices
) -> Source:
    layout = Layout(variables, choices)
    if MESH_DIMENSIONS & {name.lower() for name in layout.sizes} or any(
        own.text("cf_role") == "mesh_topology" for own in variables.values()
    ):
        raise FormatError(
            "it holds an unstructured mesh. Give ParaView's reader for its model, as with "
            "--reader NetCDFMPASreader, or regrid it"
        )
    if wrf.is_output(layout.sizes):
        return wrf.read(variables, attributes, choices)
    groups = choose_variables(layout, choices)

    def step(number: int) -> list[Block]:
        blocks = [layout.block(space, own, number) for space, own in groups.items()]
        for block, space in zip(blocks, groups, strict=True):
            block.name = " ".join(space[::-1]) if len(groups) > 1 else ""
        return blocks

    if layout.time and any(
        layout.time in own.dimensions for group in groups.values() for own in group
    ):
        source, times = (
            Source(step, layout.sizes[layout.time], shows_next_step=True),
            layout.coordinate(layout.time),
        )
    else:
        source, times = Source(step), layout.scalar_time()
    if times:
        source.times = times[...].astype(float).ravel().tolist()
        if " since " in times.text("units"):
            source.time_unit = TimeUnit(
                str(times.attributes["units"]), times.text("calendar") or "standard"
            )
    return source


def require_whole(path: Path, file: Any) -> None:
    """The library reads zeros beyond the end of a classic file."""
    if file.disk_format != "NETCDF3":
        return
    needed = sum(int(own.size) * own.dtype.itemsize for own in file.variables.values())
    if (size := path.stat().st_size) < needed:
        raise FormatError(f"it is cut short: it has {size} bytes, and its values take {needed}")


def read(path: Path, choices: Choices) -> Source:
    module = library("netCDF4")
    file = module.Dataset(path)
    file.set_auto_maskandscale(False)
    require_whole(path, file)
    variables = {}
    first_groups: dict[str, str] = {}

    def unique(name: str, group: Any) -> str:
        """A name that an earlier group has gets the path of its own."""
        is_first = first_groups.setdefault(name, group.path) == group.path
        return name if is_first else f"{group.path}/{name}".strip("/")

    groups = [file]
    for group in groups:
        groups += group.groups.values()
        for name, own in group.variables.items():
            if isinstance(own.dtype, np.dtype) and own.dtype.kind in "iuf" and own.size:
                # Bytes have no default fill value, since all their values are likely in use.
                fill = (
                    module.default_fillvals[own.dtype.str[1:]] if own.dtype.itemsize > 1 else None
                )
                fill = None if own.dtype.kind != "f" and fill in choices.fill_values else fill
                key = unique(name, group)
                dimensions = [unique(axis.name, axis.group()) for axis in own.get_dims()]
                attributes = {attribute: own.getncattr(attribute) for attribute in own.ncattrs()}
                variables[key] = Variable(key, own, own.dtype, dimensions, attributes, fill)
    return read_variables(
        variables, {name: file.getncattr(name) for name in file.ncattrs()}, choices
    )
