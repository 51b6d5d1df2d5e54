"""What a complex order or a response has that a simple order lacks."""

from typing import final


@final
class Terms:
    def __init__(
        self, scale: int, coa: bool, complex_only: bool, drill_through: int | None
    ) -> None:
        self.scale = scale  # the ratios as the member wrote them, over the strategy's
        self.coa = coa
        self.complex_only = complex_only
        self.drill_through = drill_through
        self.auction = 0  # the one that a response is for
        self.traded_at_a_credit = False
        self.drilled = False  # it has rested at its drill-through price
