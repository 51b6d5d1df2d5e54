"""The counting programs of the Risk Monitor Mechanism, Rule 21.16."""

from math import gcd
from typing import Final, final

from strikelog_schemas.enums import Reason

FIRM_WIDE: Final = ""


@final
class Program:
    """A set of limits, each off while 0, and what has been counted against them."""

    def __init__(self) -> None:
        self.max_volume = 0
        self.max_notional = 0
        self.max_count = 0
        self.max_percent = 0
        self.window_ns = 0
        self.started_ns = 0
        self.volume = 0
        self.notional = 0
        self.count = 0
        # The fills' shares of their orders, summed as an exact fraction: three thirds are 100%.
        self.share_top = 0
        self.share_bottom = 1

    def zero(self) -> None:
        self.volume = self.notional = self.count = self.share_top = 0
        self.share_bottom = 1

    def copy(self) -> "Program":
        twin = Program()
        twin.max_volume, twin.max_notional = self.max_volume, self.max_notional
        twin.max_count, twin.max_percent = self.max_count, self.max_percent
        twin.window_ns, twin.started_ns = self.window_ns, self.started_ns
        twin.volume, twin.notional, twin.count = self.volume, self.notional, self.count
        twin.share_top, twin.share_bottom = self.share_top, self.share_bottom
        return twin

    def add(self, time_ns: int, qty: int, price: int, filled: int, size: int) -> Reason | None:
        """Count one execution, `filled` of an order of `size`. Returns any limit reached."""
        if self.count == 0 or (self.window_ns and time_ns >= self.started_ns + self.window_ns):
            self.zero()
            self.started_ns = time_ns
        self.volume += qty
        self.notional += qty * price
        self.count += 1
        if self.max_percent:
            top = self.share_top * size + filled * self.share_bottom
            bottom = self.share_bottom * size
            common = gcd(top, bottom)
            self.share_top, self.share_bottom = top // common, bottom // common
        if 0 < self.max_volume <= self.volume:
            return Reason.RISK_VOLUME
        if 0 < self.max_notional <= self.notional:
            return Reason.RISK_NOTIONAL
        if 0 < self.max_count <= self.count:
            return Reason.RISK_COUNT
        if self.max_percent and self.share_top * 100 >= self.max_percent * self.share_bottom:
            return Reason.RISK_PERCENT
        return None


@final
class Scope:
    """One member's programs for one class, or for the whole firm."""

    def __init__(self, root: str) -> None:
        self.root = root
        self.programs: dict[str, Program] = {}
        self.tripped = False
