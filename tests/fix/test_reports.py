"""A member that has only its reports knows its orders and trades, and nothing of the other side."""

from collections import Counter, defaultdict
from decimal import Decimal

from strikelog.fix import requests, wire
from strikelog.fix.reports import Origin, Reporter
from strikelog.matcher import Matcher
from strikelog_schemas import inputs, outputs
from strikelog_schemas.enums import Side
from tests.fix.dictionary import checked, message
from tests.matcher.disputed_day import DisputedDay
from tests.matcher.random_day import MEMBERS, SERIES, RandomDay

HOMES = {member: member.lower() for member in MEMBERS}


def dollars(price):
    return Decimal(price) / 10_000


class Blotter:
    """What a member works out from execution reports, held to what the matcher put out."""

    def __init__(self, seen):
        self.seen, self.ids, self.fills = seen, set(), {}
        self.filled, self.premium = Counter(), defaultdict(Decimal)
        self.leaves = {}

    def read(self, e, report):
        r = checked(report.type, report.fields)
        self.seen[report.type, r.get(150) or r.get(20), r.get(442) or r.get(378)] += 1
        assert set(report.sessions) <= {HOMES.get(report.member), None}
        others = set(MEMBERS) - {report.member}
        assert not [name for name in others for value in r.values() if name in value]
        if 17 in r:
            assert r[17] not in self.ids
            self.ids.add(r[17])
        if report.type == "UCC":
            assert [self.fills[r[19]][tag] for tag in (37, 54, 32)] == [r[37], r[54], r[32]]
            assert Decimal(r[9620]) == (0 if e.TYPE == "busted" else dollars(e.deal.price))
        elif report.type == "8" and r[150] != "8":
            self.execution(e, r)

    def execution(self, e, r):
        order, (size, done, leaves, last) = int(r[37]), [int(r[t]) for t in (38, 14, 151, 32)]
        if last:
            self.fills[r[17]] = r
        if r.get(442) == "2":
            assert self.fills[r[527]][37] == r[37]
            return
        self.filled[order] += last
        self.premium[order] += last * Decimal(r[31])
        self.leaves[order] = leaves
        assert done == self.filled[order]
        assert abs(Decimal(r[6]) * done - self.premium[order]) <= Decimal("0.00005") * done
        assert size == done + (e.qty if r[150] == "4" else leaves)
        assert (r[39] in "24") == (leaves == 0)
        if isinstance(e, outputs.Trade | outputs.ComplexTrade):
            (fill,) = [x for x in (e.buy_fill, e.sell_fill) if x.order_id == order]
            assert (leaves, last) == (fill.leaves, e.qty)
        elif isinstance(e, outputs.Booked | outputs.Released | outputs.Accepted):
            assert leaves == e.qty
        elif isinstance(e, outputs.Replaced):
            assert (size, leaves) == (e.qty, e.leaves)
        elif hasattr(e, "leaves"):
            assert leaves == e.leaves

    def check_trade(self, e, reports):
        sides = [dict(report.fields) for report in reports]
        assert [(r[76], r[11], r[54], r[32], Decimal(r[31])) for r in sides] == [
            (e.buy_member, e.buy, 1, e.qty, dollars(e.price)),
            (e.sell_member, e.sell, 2, e.qty, dollars(e.price)),
        ]
        if e.buy != e.sell:
            assert e.sell not in sides[0].values()
            assert e.buy not in sides[1].values()


def test_reports_add_up_over_days_that_use_everything():
    seen = Counter()
    for seed in range(24):
        day = (RandomDay if seed % 3 == 0 else DisputedDay)(seed, 400)
        matcher, reporter, blotter = Matcher(), Reporter(0, MEMBERS, HOMES), Blotter(seen)
        position = 0
        for event in day:
            caused = matcher.apply(event)
            day.see(caused)
            for e in caused:
                position += 1
                reports = reporter.take(e, position, None)
                if isinstance(e, outputs.Quoted):  # each quote counts its fills afresh
                    for order in (e.bid_order_id, e.ask_order_id):
                        blotter.filled[order] = blotter.premium[order] = 0
                elif isinstance(e, outputs.Trade):
                    blotter.check_trade(e, reports)
                for report in reports:
                    blotter.read(e, report)
        assert all(reporter.find(t.member, t.client_id) for t in reporter.live.values())
    wanted = {("8", kind, None) for kind in "04568"} | {("UCC", kind, None) for kind in "12"}
    wanted |= {("8", kind, part) for kind in "12" for part in "123"}
    assert (wanted | {("8", "D", why) for why in "456"}) - set(seen) == set()


class Exchange:
    def __init__(self):
        self.day = RandomDay(0, 0)
        self.matcher, self.reporter = Matcher(), Reporter(0, MEMBERS, HOMES)
        for event in list(self.day)[:-1]:
            self.matcher.apply(event)
        self.time = self.day.time - 6 * 3600 * 10**9
        self.apply(inputs.Underlying(0, "XYZ", 500_000), None)

    def apply(self, event, origin):
        event.time = self.time
        made = [r for e in self.matcher.apply(event) for r in self.reporter.take(e, 0, origin)]
        return [checked(r.type, r.fields) | {35: r.type} for r in made]

    def send(self, member, text):
        m = message(text)
        events = requests.to_inputs(m, member, {})
        return [r for event in events for r in self.apply(event, Origin(HOMES[member], m))]


C50, C55 = list(SERIES)[:2]


def test_a_cancel_reject_gives_the_state_of_the_order_that_stands():
    x = Exchange()
    (new,) = x.send("FRMA", f"D|11=A|55={C50}|54=1|38=5|40=2|44=1|111=2")
    assert (new[40], new[111]) == ("2", "2")
    x.send("CUST", f"D|11=A|55={C50}|54=2|38=1|40=2|44=1")
    (no,) = x.send("FRMA", "G|11=B|41=A|38=5|44=-1")
    assert [no[tag] for tag in (35, 37, 11, 41, 39, 434)] == ["9", new[37], "B", "A", "1", "2"]
    (less,) = x.send("FRMA", "F|11=C|41=A|20004=1")
    assert [less[tag] for tag in (150, 11, 41, 38, 14, 151)] == ["D", "C", "A", "4", "1", "3"]
    (no,) = x.send("FRMB", "F|11=C|41=A")
    assert [no[tag] for tag in (35, 37, 39, 434, 102)] == ["9", "NONE", "8", "1", "1"]


def test_a_complex_order_is_reported_the_way_round_that_it_was_written():
    legs = f"555=2|600={C50}|623=1|624=2|600={C55}|623=1|624=1"
    new = Exchange().send("FRMA", f"AB|11=A|54=1|38=2|40=2|44=-1.5|9303=BL|{legs}")[0]
    assert [new[tag] for tag in (150, 54, 44, 107)] == ["0", "1", "-1.50", f"-1:{C50},+1:{C55}"]


def test_text_from_another_door_cannot_add_a_field():
    event = inputs.Order(0, "A\x0139=2", "FRMA", "X\x0110=000\x01", Side.BUY, 1, 100)
    (r,) = Exchange().apply(event, None)
    assert (r[11], r[39], r[55]) == ("A\\x0139=2", "8", "X\\x0110=000\\x01")
    assert wire.SOH.decode() not in "".join(r.values())
