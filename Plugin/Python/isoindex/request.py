"""The options of a query, as the compiled module takes them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

Progress = Callable[[float], object]


@dataclass
class Request:
    field: str = ""
    isovalues: Sequence[float] = ()
    step: int = 0
    cells: bool = False
    normals: bool = True
    gradients: bool = False
    fields: Sequence[str] | None = None
    region: Sequence[float] | None = None
    stride: int = 1
    double: bool = False
    drop_degenerate: bool = False
    global_ids: bool = False
    piece: int = 0
    pieces: int = 1
    threads: int = 0
    progress: Progress | None = None

    def __post_init__(self) -> None:
        if isinstance(self.fields, str):
            self.fields = [self.fields]
        if self.region is not None:
            self.region = numbers_of(self.region)
            if len(self.region) != 6:
                raise ValueError("region must be the least and the greatest x, then y and then z.")


def numbers_of(values: ArrayLike) -> list[float]:
    """One number, or any sequence of them."""
    return [float(value) for value in np.asarray(values, float).ravel()]
