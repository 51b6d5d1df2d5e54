"""Every instruction can be sent, and what cannot be followed is refused by its tag."""

import random

import pytest

from strikelog.fix import dialect, refusals, requests, wire
from strikelog_schemas import catalog, enums, inputs
from strikelog_schemas.enums import Side, Tif
from strikelog_schemas.groups import Handling, Leg, Party
from tests.fix.dictionary import checked, layout, message

C50, C55 = "XYZ270319C00050000", "XYZ270319C00055000"
SYMBOLS = {"000000": C50, "000001": C55}
ORDER = "D|11=A|55=000000|54=1|38=5"
LIMIT = f"{ORDER}|40=2|44=1.25"
LEGS = "555=2|654=a|600=000000|623=1|624=1|654=b|600=XYZ|608=OC|611=20270319|612=55|623=2|624=2"
SPREAD = f"AB|11=A|54=2|38=5|40=2|44=-0.5|{LEGS}"
QUOTE = "S|117=Q|55=XYZ|200=202703|205=19|201=1|202=50|132=1|134=2|133=1.2|135=3"
RESPONSE = "D|11=R|9370=2000000000007|54=2|38=4|44=0"
TWO = [Leg(1, C50), Leg(-2, C55)]

INSTRUCTIONS = {
    "59=6|126=19700101-00:00:02": {"expires": 2 * 10**9},
    "111=2|110=3|9622=0.05": {"display": 2, "min_qty": 3, "discretion": 500},
    "9303=P|9732=Y|20002=Y": {"post_only": True, "attributable": True, "keep_on_halt": True},
    "9303=QL|9618=40": {"partial_post_only": True, "max_remove_pct": 40},
    "18=f|9479=m": {"iso": True, "reprice": enums.Reprice.ADJUST_MULTIPLE},
    "7928=DF": {"mtp": enums.Mtp.DECREMENT, "mtp_level": enums.MtpLevel.MEMBER},
    "9303=R|9400=DIRC|100=BOX|18=f": {"route": enums.Route.DIRECTED_ISO, "venue": "BOX"},
    "9303=X|20001=L": {
        "route": enums.Route.PARALLEL_D,
        "reroute": enums.Reroute.AGGRESSIVE,
        "after_route": enums.AfterRoute.REPEAT_POST,
    },
}
PARTY = Party("00101", enums.Capacity.PROFESSIONAL, "A=1", "C'7", "é", enums.OpenClose.CLOSE, "55")
MESSAGES = {
    LIMIT: [inputs.Order(0, "A", "M", C50, Side.BUY, 5, 12500, Tif.DAY)],
    f"{ORDER}|40=3|99=2|59=1": [
        inputs.Order(0, "A", "M", C50, Side.BUY, 5, None, Tif.GTC, None, Handling(stop=20000))
    ],
    f"{ORDER}|40=1|20003=00101|47=U|1=A=1|109=C'7|50=é|77=C|439=55|7692=S": [
        inputs.RiskReset(0, "M", "XYZ"),
        inputs.Order(0, "A", "M", C50, Side.BUY, 5, None, Tif.DAY, PARTY),
    ],
    f"{SPREAD}|59=3|9303=DS|6253=0.1": [
        inputs.Complex(0, "A", "M", TWO, Side.SELL, 5, -5000, Tif.IOC, True, True, 1000)
    ],
    f"{QUOTE}|7928=O|20002=Y": [
        inputs.Quote(0, "Q", "M", C50, 10000, 2, 12000, 3, True, enums.Mtp.OLDEST)
    ],
    f"c|320=S|{LEGS}": [inputs.Strategy(0, TWO, "M")],
    "F|11=X|41=A|38=5": [inputs.Cancel(0, "A", "M")],
    "F|11=X|41=A|20004=2": [inputs.Cancel(0, "A", "M", 2)],
    "G|11=B|41=A|38=7|40=2|44=1.3": [inputs.Replace(0, "A", "M", "B", 7, 13000)],
    "F|11=X|7700=AB|7695=K|55=XYZ": [inputs.MassCancel(0, "M", "XYZ")],
    "D|11=X|7692=SF|55=XYZ": [inputs.RiskReset(0, "M", None), inputs.RiskReset(0, "M", "XYZ")],
}


def translated(text):
    m = message(text)
    return requests.to_inputs(m, "M", SYMBOLS)


@pytest.mark.parametrize("text", MESSAGES)
def test_each_request(text):
    assert [e.to_bytes() for e in translated(text)] == [e.to_bytes() for e in MESSAGES[text]]
    assert {tag for tag, _ in message(text).fields} - {35, 50} <= set(layout(message(text).type))


def test_a_response_finds_its_auctions_unit():
    (e,) = translated(f"{RESPONSE}|{LEGS}")
    assert (e.TYPE, e.unit, e.auction, e.side, e.qty, e.price) == (
        "response",
        2,
        7,
        Side.SELL,
        4,
        0,
    )


@pytest.mark.parametrize("tags", INSTRUCTIONS)
def test_each_instruction(tags):
    assert translated(f"{LIMIT}|{tags}")[0].handling == Handling(**INSTRUCTIONS[tags])
    assert {tag for tag, _ in message(f"D|{tags}").fields} - {35} <= set(layout("D"))


def test_the_matcher_has_no_instruction_that_cannot_be_sent():
    sent = {name for fields in INSTRUCTIONS.values() for name in fields} | {"stop"}
    schema = catalog.event_types("inputs")["order"].fields.values()
    assert sent == {field.path[1] for field in schema if field.path[0] == "handling"}
    names = "SIDES TIFS CAPACITIES REPRICES MTPS MTP_LEVELS REROUTES AFTER_ROUTES"
    for values in (set(getattr(dialect, name).values()) for name in names.split()):
        assert values == set(type(next(iter(values))))
    assert set(enums.Route) - set(dialect.ROUTES.values()) == {
        enums.Route.NONE,
        enums.Route.DIRECTED_ISO,
    }


@pytest.mark.parametrize(
    ("text", "tag"),
    [
        (f"{LIMIT}|115=OTHER", 115),
        (f"{LIMIT}|18=G", 18),
        (f"{LIMIT}|9732=yes", 9732),
        (f"{LIMIT}|126=99990101-00:00:00", 126),
        (f"{ORDER}|40=1|44=1", 44),
        (f"{ORDER}|40=2|44=1.00001", 44),
        (f"{SPREAD}|111=1", 111),
        (f"{SPREAD}|564=Z", 564),
        (f"{QUOTE}|9303=P", 9303),
        (f"{QUOTE}|7928=NF", 7928),
        (f"{RESPONSE}|555=2|600=000000|623=1|624=2|600=000001|623=1|624=1", 555),
        ("G|11=B|41=A|38=7|99=2", 99),
        ("G|11=B|41=A|38=7|111=2", 111),
        ("G|11=B|41=A|38=7|40=1", 40),
        ("F|11=X|7700=FBL", 7700),
        ("F|11=X|7700=A|55=XYZ|200=202703|205=19|201=1|202=50", 200),
        ("G|11=B|41=A|38=7|7692=F", 7692),
        (f"{LIMIT}|6253=0.1", 6253),
        (f"{LIMIT}|{LEGS}", 555),
        (f"{SPREAD}|566=1.05", 566),
    ],
)
def test_what_cannot_be_followed_is_refused(text, tag):
    with pytest.raises(wire.TagError) as raised:
        translated(text)
    assert raised.value.tag == tag


def test_any_message_becomes_inputs_or_a_refusal_that_a_client_can_read():
    rng, counts = random.Random(7), [0, 0]
    seeds = [*MESSAGES, RESPONSE, f"{RESPONSE}|{LEGS}", *[f"{LIMIT}|{x}" for x in INSTRUCTIONS]]
    seeds = [message(text).fields for text in seeds]
    known = [field for fields in seeds for field in fields[1:]]
    odd = ["0", "-1", ".", "-", "1e9", "٣", "²", "9" * 12, "9" * 18, "9" * 5000, " ", "a\nb", "\0"]
    odd += ["00000000", "20271399", "00010101-00:00:00", "+1:A,-1:B", "ß" * 6, "0.0001", "NaN"]
    for _ in range(15_000):
        kind, *fields = rng.choice(seeds)
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(fields) + 1)
            tag, value = (
                fields[at] if at < len(fields) and rng.random() < 0.7 else rng.choice(known)
            )
            new = (tag, rng.choice([value, rng.choice(odd), rng.choice(known)[1]]))
            fields[at : at + rng.randint(0, 1)] = [new] * rng.choice([0, 1, 1, 1])
        kind = kind[1] if rng.random() < 0.9 else rng.choice(sorted(requests.TYPES))
        m = wire.Message("".join(f"{t}={v}\x01" for t, v in [(35, kind), *fields]).encode())
        try:
            for event in requests.to_inputs(m, "M", SYMBOLS):
                assert inputs.decode(event.to_bytes())[0].member == "M"
            counts[0] += 1
        except wire.TagError as error:
            checked(*refusals.refusal(m, f"A: {error}", "E", 0))
            counts[1] += 1
    assert min(counts) > 2000
