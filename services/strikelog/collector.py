"""Keeps the cyclic garbage collector out of the matching and projecting loops."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Final

# Far more objects than one batch holds: only a growing book, or garbage in cycles, reaches it.
_YOUNG_OBJECTS: Final = 2_000_000


@contextmanager
def rare_collections() -> Iterator[None]:
    before = gc.get_threshold()
    gc.set_threshold(_YOUNG_OBJECTS, *before[1:])
    try:
        yield
    finally:
        gc.set_threshold(*before)


@contextmanager
def no_collections() -> Iterator[None]:
    """Outputs and rows form no cycles, and the collector would walk each batch many times."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()
