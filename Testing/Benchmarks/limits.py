"""What the machine can do at best, measured beside each case."""

import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import volumes


def seconds_of(action: Callable[[], object]) -> float:
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def memory_bandwidth(threads: int) -> float:
    """In bytes a second, as all threads read arrays that are larger than any cache."""
    arrays = [np.ones(2**26, np.int32) for _ in range(threads)]
    with ThreadPoolExecutor(threads) as pool:
        best = min(seconds_of(lambda: list(pool.map(np.max, arrays))) for _ in range(5))
    return sum(array.nbytes for array in arrays) / best


def disk_bandwidth(file: Path) -> float:
    """In bytes a second, as the file is read cold from start to end."""

    def read() -> None:
        with file.open("rb", buffering=0) as stream:
            while stream.readinto(buffer):
                pass

    buffer = bytearray(2**22)
    volumes.drop_from_page_cache(file)
    return file.stat().st_size / seconds_of(read)
