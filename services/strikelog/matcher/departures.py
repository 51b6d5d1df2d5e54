"""When members last had an order on a side of a book, for the no-bid test of Rule 20.6(b)(2)."""

from typing import final


@final
class Departures:
    """The last three members to leave, latest first: one of them is neither party to a trade."""

    def __init__(self) -> None:
        self.first = self.second = self.third = ""
        self.first_ns = self.second_ns = self.third_ns = 0

    def note(self, member: str, time_ns: int) -> None:
        if member != self.first:
            if member != self.second:
                self.third, self.third_ns = self.second, self.second_ns
            self.second, self.second_ns = self.first, self.first_ns
            self.first = member
        self.first_ns = time_ns

    def latest_ns(self, but: str, and_but: str) -> int:
        if self.first != but and self.first != and_but:
            return self.first_ns
        return self.second_ns if self.second != but and self.second != and_but else self.third_ns
