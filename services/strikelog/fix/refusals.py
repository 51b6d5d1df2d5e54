"""The answer to a request that was refused, at the door or by the matcher."""

from typing import Final

from strikelog.fix.orders import Ticket
from strikelog.fix.wire import Fields, Message, format_time
from strikelog_schemas.enums import MEANINGS, Reason

_CODES: Final = {
    "D": "duplicate_id",
    "H": "halt series_halted",
    "L": "would_lock_away",
    "M": "size_over_limit complex_size",
    "N": "ioc_unfilled fok_unfilled min_qty_unfilled market_unfilled route_unfilled opg_unfilled",
    "O": "unknown_order",
    "P": "order_is_away",
    "R": "venue_inaccessible",
    "U": "requested mass_cancel replaced",
    "V": "mtp_newest mtp_oldest mtp_decrement mtp_both mtp_legging",
    "W": "would_remove over_remove_limit",
    "X": "gtd_expired series_expired response_expired",
    "Y": "unknown_series unknown_class",
    "c": "closing_only",
    "m": "over_credit_limit duplicate_route",
    "s": "risk_volume risk_notional risk_count risk_percent risk_tripped",
    "z": "day_ended market_closed",
}
_LETTERS: Final = {Reason(name): code for code, names in _CODES.items() for name in names.split()}
_ORDER_REJECT_CODES: Final = {"Y": 1, "z": 2, "M": 3, "O": 5, "D": 6}


def explained(reason: Reason) -> str:
    meaning = MEANINGS[reason]
    return f"{_LETTERS.get(reason, 'A')}: {meaning.sentence} ({reason}, Rule {meaning.rule})"


def refusal(
    m: Message, text: str, exec_id: str, time_ns: int, order: Ticket | None = None
) -> tuple[str, Fields]:
    """`text` starts with its reason's letter. `order` is the live one that tag 41 names."""
    if m.type == "S":
        return "b", [(117, m.get(117)), (297, 5), (58, text)]
    if m.type == "c":
        return "j", [
            (45, m.get(34)),
            (372, "c"),
            (379, m.get(320) or m.get(11)),
            (380, 0),
            (58, text),
        ]
    if m.type in ("F", "G"):
        order_id, status = ("NONE", "8") if order is None else (order.order_id, order.status())
        names: Fields = [(37, order_id), (11, m.get(11) or "NONE"), (41, m.get(41) or "NONE")]
        kind = 1 if m.type == "F" else 2
        return "9", [
            *names,
            (39, status),
            (434, kind),
            (102, 1 if text[0] == "O" else 2),
            (58, text),
        ]
    size = m.get(38) or ""
    return "8", [
        *notice(m, "8", exec_id, time_ns),
        (38, size if size.isascii() and size.isdigit() and len(size) < 10 else None),
        (103, _ORDER_REJECT_CODES.get(text[0], 0)),
        (58, text),
    ]


def notice(m: Message, kind: str, exec_id: str, time_ns: int) -> Fields:
    """An execution report on no order. A client's dictionary still wants every required tag."""
    return [
        (37, "NONE"), (11, m.get(11)), (17, exec_id), (20, 0), (150, kind),
        (39, "8" if kind == "8" else "4"), (55, m.get(55) or "NONE"),
        (54, "2" if m.get(54) == "2" else "1"), (151, 0), (14, 0), (6, 0),
        (60, format_time(time_ns)),
    ]  # fmt: skip
