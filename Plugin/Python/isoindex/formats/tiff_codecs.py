"""Compressed TIFF planes. tifffile needs imagecodecs for LZW, which Debian does not package."""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np

from isoindex.formats.source import FormatError

MIN_IS_BLACK, RGB, PALETTE = 1, 2, 3  # Values of PhotometricInterpretation.


@functools.lru_cache(maxsize=1)
def opened_by_pillow(path: str) -> Any:
    from PIL import Image

    Image.MAX_IMAGE_PIXELS = None
    return Image.open(path)


def pillow_keeps_values(page: Any) -> bool:
    """It turns, inverts, narrows or byte-swaps the other kinds of plane."""
    is_grey = page.photometric in (MIN_IS_BLACK, PALETTE) and page.samplesperpixel == 1
    is_colour = page.photometric == RGB and page.shape[2:] == (3,) and page.dtype == np.uint8
    types = ("u1", "u2", "i2", "i4", "f4") if page.parent.byteorder == "<" else ("u1", "u2")
    return (
        (is_grey or is_colour)
        and page.dtype.str[1:] in types
        and page.bitspersample == 8 * page.dtype.itemsize
        and ("Orientation" not in page.tags or page.tags["Orientation"].value == 1)
    )


def decoded(page: Any, by_tifffile: Callable[[], Any]) -> Any:
    try:
        return by_tifffile()
    except Exception as error:
        if "imagecodecs" not in str(error):
            raise
    advice = "its compression needs the library imagecodecs. Run `pip install imagecodecs`"
    if not pillow_keeps_values(page.keyframe):
        raise FormatError(f"{advice}, or give --reader TIFFReader")
    try:
        image = opened_by_pillow(page.parent.filehandle.path)
    except ImportError as error:
        raise FormatError(f"{advice}, or on Debian `apt install python3-pil`") from error
    image.seek(page.index)
    return np.asarray(image).astype(page.keyframe.dtype)
