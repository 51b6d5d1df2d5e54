"""The simulator's only source of chance."""

from collections.abc import Sequence
from random import Random
from typing import TypeVar

T = TypeVar("T")


class Dice:
    """Built on `random()` alone, the one method whose sequence Python promises never to change."""

    def __init__(self, seed: int) -> None:
        # As text, because an integer seed loses its sign.
        self._random = Random(str(seed)).random

    def below(self, limit: int) -> int:
        return int(self._random() * limit)

    def chance(self, percent: int) -> bool:
        return self._random() * 100 < percent

    def pick(self, choices: Sequence[T]) -> T:
        return choices[int(self._random() * len(choices))]

    def favour_first(self, choices: Sequence[T]) -> T:
        return choices[int(self._random() * self._random() * len(choices))]
