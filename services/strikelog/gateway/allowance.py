"""How many more messages a session may send."""


class Allowance:
    """A burst may be a second's worth, and whatever gathered while we were too busy to read."""

    def __init__(self, rate: int, now_s: float) -> None:
        self.rate = rate
        self._left = float(rate)
        self._at_s = now_s

    def take(self, count: int, now_s: float) -> int:
        """Call it at each turn, with what was read. Returns how many of those are allowed."""
        saved = self._left if count else min(self._left, self.rate)
        earned = saved + (now_s - self._at_s) * self.rate
        allowed = min(count, int(earned))
        self._left, self._at_s = earned - allowed, now_s
        return allowed
