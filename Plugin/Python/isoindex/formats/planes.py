"""A stack of planes that are stored, and decoded, one by one."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np


class Planes:
    """An array whose leading axes choose a plane. `read` takes a plane's number in C order."""

    def __init__(
        self, leading: Sequence[int], plane: Sequence[int], read: Callable[[int], Any]
    ) -> None:
        self.numbers = np.arange(np.prod(leading, dtype=int)).reshape(leading)
        self.shape, self.read = (*leading, *plane), read

    def __getitem__(self, key: tuple[Any, ...]) -> Any:
        numbers = np.asarray(self.numbers[key[: self.numbers.ndim]])
        box = None
        for place, number in np.ndenumerate(numbers):
            part = self.read(int(number))[key[self.numbers.ndim :]]
            box = np.empty((*numbers.shape, *part.shape), part.dtype) if box is None else box
            box[place] = part
        return box
