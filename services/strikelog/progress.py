"""How long work reports its progress."""

from collections.abc import Callable

# Called now and then with the amount done and, where it is known, the total.
Progress = Callable[[int, int | None], None]


def counting(progress: Progress | None, total: int, done: int = 0) -> Callable[[int], None]:
    """A function that takes each further amount done, and reports the sum so far."""

    def advance(count: int) -> None:
        nonlocal done
        done += count
        if progress is not None:
            progress(done, max(done, total))  # a live day grows while it is read

    return advance
