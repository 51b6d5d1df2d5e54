"""A seed's inputs, of every type, and the way in which they reach the exchange."""

from itertools import pairwise
from typing import NamedTuple

from strikelog.errors import InputError
from strikelog.matcher import Matcher
from strikelog.sequencer.routing import Router
from strikelog_schemas import enums, inputs
from strikelog_schemas.groups import Leg
from tests.matcher.disputed_day import DisputedDay
from tests.matcher.random_day import MEMBERS, SERIES, VENUES

CLIENT = "sim"


class WholeDay(DisputedDay):
    def __init__(self, seed, count):
        super().__init__(seed, count)
        self.series = list(dict.fromkeys([*self.series, *self.random.sample(list(SERIES), 2)]))
        self.moves |= {self.rarity: 8, self.disruption: 2, self.risk: 1, self.away: 12}

    def rarity(self):
        legs = [Leg(ratio, symbol) for symbol, ratio in self.pick(self.strategies).items()]
        choices = {
            "strategy": {"legs": legs},
            "settings": {"post_only_removes": self.chance(0.5)},
            "delist": {"series": self.pick(list(SERIES)[-2:])},
            "luld": {"symbol": self.pick(self.series)[:3], "state": enums.LuldState.NORMAL},
            "venue": {"id": self.pick(VENUES), "rank": self.pick([1, 2, 3])},
            "mass_cancel": {"member": self.pick(MEMBERS)},
            "adjust": {"series": self.pick(SERIES), "multiplier": 100},
        }
        name = self.pick(choices)
        return self.make(name, **choices[name])


class Plan(NamedTuple):
    """Inputs are kept encoded, since the sequencer writes on those that it is given."""

    units: int
    runs: list[list[bytes]]  # for `run`, and then for `run --append`
    requests: list[bytes]  # for a live client, after those
    routes: list[list[int]]  # the units of each input, runs first

    @property
    def inputs(self):
        return [data for part in (*self.runs, self.requests) for data in part]


def decoded(records):
    return inputs.decode(b"".join(records))


def plan(seed, random):
    units, path = 1 + seed % 3, ["live", "run", "live", "both"][seed % 4]
    events, routes = _routed(WholeDay(seed, random.randint(150, 350)), units, path != "run")
    # The same lines appended twice at one time count once, so parts start at a later time.
    later = [at for at in range(1, len(events)) if events[at].time > events[at - 1].time]
    cuts = [0] if path == "live" else [0, *sorted(random.sample(later, random.randint(1, 3)))]
    if path == "run":
        cuts.append(len(events))
    for number, event in enumerate(events[cuts[-1] :], 1):
        event.ref = f"{CLIENT}:{number}"
    records = [event.to_bytes() for event in events]
    return Plan(units, [records[a:b] for a, b in pairwise(cuts)], records[cuts[-1] :], routes)


def _routed(day, units, live):
    """A live client routes by the answers that it has seen so far, and faults delay those.

    So a live day names its units, and uses no id in two of them.
    """
    router, matchers = Router(units), [Matcher(unit) for unit in range(units)]
    events, routes, homes, counts, trade_units = [], [], {}, [0] * units, {}
    for event in day.inputs():
        if units > 1 and hasattr(event, "trade_id"):
            event.unit = trade_units[event.trade_id]
        routed = decoded([event.to_bytes()])[0]
        try:
            route = list(router.route(routed)) if units > 1 else [0]
        except InputError:
            continue
        if live and units > 1 and hasattr(event, "member") and hasattr(event, "id"):
            home = list(Router(units).route(routed))
            names = [(event.member, n) for n in (event.id, getattr(event, "new_id", None)) if n]
            if home != route or any(homes.setdefault(name, home) != home for name in names):
                continue
        events.append(decoded([routed.to_bytes()])[0] if live else event)
        routes.append(route)
        for unit in route:
            counts[unit] += 1
            routed.seq = counts[unit]
            caused = matchers[unit].apply(decoded([routed.to_bytes()])[0])
            router.observe(unit, caused)
            day.see(caused)
            trade_units |= {e.trade_id: unit for e in caused if e.TYPE == "trade"}
    return events, routes
