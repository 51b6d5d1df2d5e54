"""How long work reports its progress."""

from collections.abc import Callable

# Called now and then with the amount done and, where it is known, the total.
Progress = Callable[[int, int | None], None]
