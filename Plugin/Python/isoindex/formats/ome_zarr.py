"""OME-Zarr, after the OME-NGFF specification."""

from typing import Any

import numpy as np

from isoindex.formats.source import (
    Choices,
    FormatError,
    Source,
    channel_names,
    checked_axes,
    steps_of_array,
)
from isoindex.grids import image_of

ROLES = {"time": "t", "channel": "f"}


def metadata_of(group: Any) -> Any:
    """None if the group is no image."""
    metadata = dict(group.attrs).get("ome", dict(group.attrs))
    return metadata if "multiscales" in metadata else None


def paths_of_scales(group: Any) -> list[str]:
    metadata = metadata_of(group)
    return [scale["path"] for scale in metadata["multiscales"][0]["datasets"]] if metadata else []


def read(group: Any, choices: Choices) -> Source:
    """The first scale is the finest."""
    metadata = metadata_of(group)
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
