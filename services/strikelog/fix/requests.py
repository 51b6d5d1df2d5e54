"""A member's FIX message as inputs. Only these types exist, and each carries the given member."""

import re
from collections.abc import Mapping
from math import gcd
from typing import Final, TypeVar

from strikelog.fix import dialect, wire
from strikelog.fix.wire import Message, TagError
from strikelog.values.feed_symbols import IDS_PER_UNIT
from strikelog.values.osi import Contract, format_symbol, parse_symbol
from strikelog.values.prices import DOLLAR
from strikelog.values.spelling import normal_symbol
from strikelog.values.strategies import one_form
from strikelog_schemas import inputs
from strikelog_schemas.enums import AfterRoute, Mtp, MtpLevel, Reprice, Reroute, Route, Side, Tif
from strikelog_schemas.groups import Handling, Leg, Party
from strikelog_schemas.inputs import Input

T = TypeVar("T")
Symbols = Mapping[str, str]  # each feed symbol's series or strategy
TYPES: Final = frozenset(["D", "F", "G", "AB", "S", "c"])
_CLIENT_ID: Final = re.compile(r"(?:(?![,;|@\"])[!-~]){1,20}")
_DECIMAL: Final = re.compile(r"(-?)(?=\.?[0-9])([0-9]{0,12})(?:\.([0-9]{0,4})0{0,20})?")
_LEG_TAGS: Final = (654, 600, 608, 611, 612, 623, 624, 564, 566)
_SIMPLE_ONLY: Final = (18, 99, 100, 110, 111, 9400, 9479, 9618, 9622, dialect.AFTER_ROUTE)
_ORDERS_ONLY: Final = (*_SIMPLE_ONLY, 126, 6253)
_LAST_EXPIRY_NS: Final = 2**62 - 1
_NOT_OFFERED: Final = {8020: "a random refill", 1462: "a directed market maker"}


def to_inputs(m: Message, member: str, symbols: Symbols) -> list[Input]:
    """With no time yet. Raises TagError for what cannot be put as an input at all."""
    if m.get(115) not in (None, member):
        raise TagError(115, "a session acts only for its own member")
    for tag, what in _NOT_OFFERED.items():
        if m.get(tag) not in (None, "0"):
            raise TagError(tag, f"{what} is not offered")
    if m.type in ("F", "G", "c"):
        _forbid(m, (7692,), "only an order or a quote carries a risk reset")
    if m.type == "F":
        return [_mass_cancel(m, member) if m.get(7700) else _cancel(m, member)]
    if m.type == "G":
        return [_replace(m, member)]
    if m.type == "c":
        return [inputs.Strategy(0, _legs(m, symbols), member)]
    if m.get(7692) and m.type == "D" and m.get(38) is None:
        return _resets(m, member, m.get(55))
    event: Input
    if m.get(9370) is not None and m.type != "S":
        event = _response(m, member, symbols)
        return [*_resets(m, member, None), event]
    if m.type == "AB":
        event = _complex(m, member, symbols)
        return [*_resets(m, member, event.legs[0].series[:-15]), event]
    event = _quote(m, member, symbols) if m.type == "S" else _order(m, member, symbols)
    return [*_resets(m, member, event.series[:-15]), event]


def _choice(tag: int, code: str, table: Mapping[str, T]) -> T:
    if code not in table:
        raise TagError(tag, f"it takes {', '.join(known for known in table if known)}")
    return table[code]


def _optional(m: Message, tag: int, table: Mapping[str, T]) -> T | None:
    return None if m.get(tag) is None else _choice(tag, m.text(tag), table)


def _flag(m: Message, tag: int) -> bool:
    return bool(_optional(m, tag, {"Y": True, "N": False}))


def _forbid(m: Message, tags: tuple[int, ...], text: str) -> None:
    """An instruction that cannot be followed is never passed over in silence."""
    for tag in tags:
        if m.get(tag) not in (None, "0"):
            raise TagError(tag, text)


def _id(m: Message, tag: int = 11) -> str:
    if _CLIENT_ID.fullmatch(m.text(tag)) is None:
        raise TagError(tag, 'an id is up to 20 ASCII characters, with no space or any of ,;|@"')
    return m.text(tag)


def price_in(m: Message, tag: int) -> int:
    found = _DECIMAL.fullmatch(m.text(tag))
    if found is None:
        raise TagError(tag, "it is not a number with at most four decimals", wire.BAD_FORMAT)
    size = int(found[2] or 0) * DOLLAR + int((found[3] or "").ljust(4, "0"))
    return -size if found[1] else size


def qty_in(m: Message, tag: int) -> int:
    qty, fraction = divmod(price_in(m, tag), DOLLAR)
    if fraction:
        raise TagError(tag, "it is not a whole number", wire.BAD_FORMAT)
    return qty


def _price(m: Message, tag: int) -> int | None:
    return None if m.get(tag) is None else price_in(m, tag)


def _qty(m: Message, tag: int) -> int | None:
    return None if m.get(tag) is None else qty_in(m, tag)


def _contract(root: str, date: str, put_call: str, strike: int, tag: int) -> str:
    expiration = f"{date[:4]}-{date[4:6]}-{date[6:]}"
    symbol = format_symbol(Contract(root, expiration, put_call, max(strike, 0)))
    if parse_symbol(symbol) != (root, expiration, put_call, strike):
        raise TagError(tag, "the root, expiry and strike name no option")
    return symbol


def _series(m: Message, symbols: Symbols) -> str:
    if m.get(167) not in (None, "OPT"):
        raise TagError(167, "it takes OPT")
    if all(m.get(tag) is None for tag in (200, 205, 201, 202)):
        return symbols.get(m.text(55)) or normal_symbol(m.text(55))
    put_call = _choice(201, m.text(201), {"0": "P", "1": "C"})
    return _contract(m.text(55), f"{m.text(200)}{m.number(205):02}", put_call, price_in(m, 202), 55)


def leg_groups(m: Message) -> list[Message]:
    """Each leg's fields, as a message. A leg ends where its first tag comes again."""
    fields = [(tag, value) for tag, value in m.fields if tag in _LEG_TAGS]
    starts = [at for at, (tag, _) in enumerate(fields) if tag == fields[0][0]]
    ends = [*starts[1:], len(fields)]
    return [
        Message(wire.encode(fields[start:end])) for start, end in zip(starts, ends, strict=False)
    ]


def _legs(m: Message, symbols: Symbols) -> list[Leg]:
    groups, legs = leg_groups(m), []
    if not groups or len(groups) != m.number(555):
        raise TagError(555, f"there are {len(groups)} legs")
    for leg in groups:
        _forbid(leg, (566,), "a leg has no price of its own")
        series = symbols.get(leg.text(600)) or normal_symbol(leg.text(600))
        if leg.get(611) is not None or leg.get(612) is not None:
            put_call = _choice(608, leg.text(608), {"OC": "C", "OP": "P"})
            series = _contract(leg.text(600), leg.text(611), put_call, price_in(leg, 612), 600)
        if qty_in(leg, 623) <= 0:
            raise TagError(623, "a ratio is above zero, and tag 624 gives its side")
        buys = _choice(624, leg.text(624), dialect.SIDES) is Side.BUY
        legs.append(Leg(qty_in(leg, 623) * (1 if buys else -1), series))
    return legs


def _party(m: Message, open_close: str | None) -> Party | None:
    party = Party(
        m.get(dialect.GIVE_UP),
        _optional(m, 47, dialect.CAPACITIES),
        m.get(1) or m.get(440),
        m.get(109),
        m.get(50),
        None if open_close is None else _choice(77, open_close, dialect.OPEN_CLOSE),
        m.get(439),
    )
    return None if party == Party() else party


def _prevention(m: Message) -> tuple[Mtp | None, MtpLevel]:
    code = m.get(7928)
    if code is None:
        return None, MtpLevel.MPID
    return _choice(7928, code[0], dialect.MTPS), _choice(7928, code[1:], dialect.MTP_LEVELS)


def _own_prevention(m: Message) -> Mtp | None:
    mtp, level = _prevention(m)
    if level is not MtpLevel.MPID:
        raise TagError(7928, "a quote or a response has only the level M")
    return mtp


def _limit(m: Message, kinds: str) -> int | None:
    kind = _choice(40, m.text(40), {kind: kind for kind in kinds})
    if kind in "13" and m.get(44) is not None:
        raise TagError(44, "a market order has no price")
    if kind in "12" and m.get(99) is not None:
        raise TagError(99, "only a stop order has a stop price")
    return price_in(m, 44) if kind in "24" else None


def _expires(m: Message) -> int | None:
    expires = None if m.get(126) is None else m.time_ns(126)
    if expires is not None and not 0 <= expires <= _LAST_EXPIRY_NS:
        raise TagError(126, "it is too far from today")
    return expires


def _order(m: Message, member: str, symbols: Symbols) -> inputs.Order:
    _forbid(m, (555, 6253), "only a complex order has it")
    limit, (mtp, level) = _limit(m, "1234"), _prevention(m)
    instruction = (m.get(9303) or "B").removesuffix("L")
    _choice(9303, instruction, dict.fromkeys("BPQRSX"))
    iso, route = bool(_optional(m, 18, {"f": True})), Route.NONE
    if instruction in dialect.REROUTES:
        route = _optional(m, 9400, dialect.ROUTES) or Route.PARALLEL_D
        if route is Route.DESTINATION and iso:
            route = Route.DIRECTED_ISO
    elif m.get(9400) is not None:
        raise TagError(9400, "tag 9303 does not let the order route")
    handling = Handling(
        expires=_expires(m),
        display=_qty(m, 111) or None,
        min_qty=_qty(m, 110) or None,
        discretion=_price(m, 9622) or None,
        stop=price_in(m, 99) if m.text(40) in "34" else None,
        post_only=instruction == "P",
        partial_post_only=instruction == "Q",
        max_remove_pct=_qty(m, 9618) or 0,
        iso=iso and route is not Route.DIRECTED_ISO,
        reprice=_optional(m, 9479, dialect.REPRICES) or Reprice.SLIDE,
        mtp=mtp,
        mtp_level=level,
        route=route,
        venue=m.get(100),
        after_route=_optional(m, dialect.AFTER_ROUTE, dialect.AFTER_ROUTES) or AfterRoute.POST,
        reroute=dialect.REROUTES.get(instruction, Reroute.NONE),
        attributable=_flag(m, 9732),
        keep_on_halt=_flag(m, dialect.KEEP_ON_HALT),
    )
    # fmt: off
    return inputs.Order(
        0, _id(m), member, _series(m, symbols), _choice(54, m.text(54), dialect.SIDES),
        qty_in(m, 38), limit, _optional(m, 59, dialect.TIFS) or Tif.DAY, _party(m, m.get(77)),
        None if handling == Handling() else handling,
    )
    # fmt: on


def _complex(m: Message, member: str, symbols: Symbols) -> inputs.Complex:
    legs, (mtp, level), instruction = _legs(m, symbols), _prevention(m), m.get(9303) or "B"
    if gcd(*[leg.ratio for leg in legs]) > 1:  # or a fill could be a fraction of the size
        raise TagError(623, "the ratios must be in their lowest terms")
    _forbid(m, _SIMPLE_ONLY, "a complex order cannot have it")
    stated = {_optional(leg, 564, dialect.OPEN_CLOSE) for leg in leg_groups(m)}
    effect = next((code for code in "OC" if dialect.OPEN_CLOSE[code] in stated), None)
    handling = Handling(
        expires=_expires(m),
        mtp=mtp,
        mtp_level=level,
        attributable=_flag(m, 9732),
        keep_on_halt=_flag(m, dialect.KEEP_ON_HALT),
    )
    # fmt: off
    return inputs.Complex(
        0, _id(m), member, legs, _optional(m, 54, dialect.SIDES) or Side.BUY, qty_in(m, 38),
        _limit(m, "12"), _optional(m, 59, dialect.TIFS) or Tif.DAY,
        _choice(9303, instruction[1:], {"": None, "S": True, "L": False}),
        _choice(9303, instruction[0], {"B": False, "D": True}), _price(m, 6253),
        _party(m, m.get(77) or effect),
        None if handling == Handling() else handling,
    )
    # fmt: on


def _response(m: Message, member: str, symbols: Symbols) -> inputs.Response:
    _forbid(m, _ORDERS_ONLY, "a response cannot have it")
    if m.get(555) not in (None, "0") and one_form(_legs(m, symbols))[1] != 1:
        raise TagError(555, "a response has the legs as the auction gave them, or none")
    unit, auction = divmod(m.number(9370), IDS_PER_UNIT)
    # fmt: off
    response = inputs.Response(
        0, _id(m), member, auction, _choice(54, m.text(54), dialect.SIDES), qty_in(m, 38),
        price_in(m, 44), _own_prevention(m), _party(m, m.get(77)),
    )
    # fmt: on
    response.unit = unit
    return response


def _quote(m: Message, member: str, symbols: Symbols) -> inputs.Quote:
    _forbid(m, (*_ORDERS_ONLY, 59, 9303, 9370), "a quote cannot have it")
    # fmt: off
    return inputs.Quote(
        0, _id(m, 117), member, _series(m, symbols), _price(m, 132), _qty(m, 134), _price(m, 133),
        _qty(m, 135), _flag(m, dialect.KEEP_ON_HALT), _own_prevention(m), _party(m, m.get(77)),
    )
    # fmt: on


def _cancel(m: Message, member: str) -> inputs.Cancel:
    """In FIX a cancel's OrderQty only repeats the order's, so a part has a tag of its own."""
    return inputs.Cancel(0, m.text(41), member, _qty(m, dialect.CANCEL_QTY))


def _replace(m: Message, member: str) -> inputs.Replace:
    if _flag(m, 9619):
        raise TagError(9619, "a rejected replace always leaves the order standing")
    _forbid(m, (99, 110, 111, 9622), "a replace changes only size and limit, so leave it out")
    if m.get(40) not in (None, "2", "4"):
        raise TagError(40, "a replace cannot make a market order, so leave it out")
    return inputs.Replace(0, m.text(41), member, _id(m), _qty(m, 38), _price(m, 44))


def _mass_cancel(m: Message, member: str) -> inputs.MassCancel:
    if re.fullmatch("[AF]([MSB](N(BC?)?)?)?", m.text(7700)) is None:
        raise TagError(7700, "a mass cancel takes every order, and locks nothing out")
    _forbid(m, (200, 205, 201, 202), "a mass cancel takes a whole class, not one series")
    return inputs.MassCancel(0, member, m.get(55))


def _resets(m: Message, member: str, root: str | None) -> list[Input]:
    codes = sorted(set(m.get(7692) or ""))
    scopes = {"F": None} | ({"S": root} if root else {})
    return [inputs.RiskReset(0, member, _choice(7692, code, scopes)) for code in codes]
