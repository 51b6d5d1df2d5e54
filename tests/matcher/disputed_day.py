"""A seeded day whose trades are also claimed, appealed, given up and exercised."""

from strikelog_schemas import enums, outputs
from tests.matcher.complex_day import ComplexDay


class DisputedDay(ComplexDay):
    def __init__(self, seed, count):
        super().__init__(seed, count)
        self.trades = []
        self.moves |= {self.dispute: 40, self.holding: 6}

    def see(self, caused):
        super().see(caused)
        self.trades += [output for output in caused if isinstance(output, outputs.Trade)]

    def dispute(self):
        if not self.trades:
            return self.order()
        trade = self.pick(self.trades[:4] + self.trades[-2:])
        party = {"member": self.pick([trade.buy_member, trade.sell_member])}
        price = self.pick([None, 100, 90_000])
        choices = {
            "error_claim": party
            | {"id": "E", "kind": self.pick(enums.ErrorKind), "theoretical": price},
            "error_agreement": party | {"price": price},
            "error_appeal": party,
            "appeal_ruling": {"outcome": self.pick(enums.Outcome), "price": price},
            "give_up": party | {"clearing": self.pick(["0001", "0002"])},
            "clearing_reject": {},
            "writer_choice": party | {"remedy": self.pick(enums.Remedy)},
        }
        name = self.pick(list(choices))
        return self.make(name, trade_id=trade.trade_id, **choices[name])

    def holding(self):
        fields = {"member": "CUST", "series": self.pick(self.series), "qty": self.size()}
        if self.chance(0.3):
            return self.make("position", **fields)
        kind, name = self.pick(enums.ExerciseKind), self.pick("ABCDEF")
        return self.make("exercise", id=name, kind=kind, decided=self.time, **fields)
