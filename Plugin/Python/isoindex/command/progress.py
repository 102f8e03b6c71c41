"""Shows how much of a task is done."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

BAR_WIDTH = 30


@contextmanager
def progress_shown(
    label: str, quiet: bool, as_lines: bool = False
) -> Iterator[Callable[[float], None]]:
    """The bar shows only on a terminal, so that logs stay clean."""
    has_bar = not quiet and sys.stderr.isatty()
    shown = ""

    def show(share: float) -> None:
        nonlocal shown
        if shown == f"{share:.0%}":
            return
        shown = f"{share:.0%}"
        if as_lines:
            print(shown)
        if has_bar:
            bar = ("#" * round(share * BAR_WIDTH)).ljust(BAR_WIDTH, ".")
            print(f"\r{label} [{bar}] {shown:>4}", end="", file=sys.stderr, flush=True)

    try:
        show(0)
        yield show
        show(1)
    finally:
        if has_bar:
            print("\r\033[K", end="", file=sys.stderr, flush=True)
