"""Each message's type and fields, for both writing and reading. Integers are little-endian."""

import struct
from typing import Final, Literal

from strikelog.values.prices import CENT

Kind = Literal["pitch", "top", "complex"]

HEADER: Final = struct.Struct("<HBBI")  # length, count, unit, sequence of the first message
LEG: Final = struct.Struct("<8sic")
U32_MAX: Final = 2**32 - 1
SHORT_QTY_MAX: Final = 2**16 - 1
# p2 is in cents and p8 in 1/10,000 dollar. A field named _ is reserved.
_CODES: Final = {"u8": "B", "u16": "H", "u32": "I", "u64": "Q", "p2": "H", "p8": "q", "c": "c"}

BY_TYPE: Final[dict[int, "Layout"]] = {}


class Layout:
    def __init__(self, code: int, name: str, fields: str) -> None:
        self.code = code
        self.name = name
        pairs = [field.partition(":") for field in fields.split()]
        self.fields = [(field, kind) for field, _, kind in pairs]
        codes = [_CODES.get(kind) or f"{kind[1:]}s" for _, kind in self.fields]
        self.struct = struct.Struct("<BB" + "".join(codes))
        BY_TYPE[code] = self

    def pack(self, *values: int | bytes, tail: bytes = b"") -> bytes:
        return self.struct.pack(self.struct.size + len(tail), self.code, *values) + tail


def text(value: str, width: int) -> bytes:
    return value.encode("ascii", "replace")[:width].ljust(width)


def short_price(price: int, signed: bool) -> int | None:
    """The bits of a two-byte price, or None if it needs eight."""
    cents, rest = divmod(price, CENT)
    lowest = -(2**15) if signed else 0
    return cents % 2**16 if rest == 0 and lowest <= cents < lowest + 2**16 else None


_ORDER: Final = "ns:u32 order_id:u64"
_SHORT: Final = f"{_ORDER} side:c qty:u16 symbol:s6 price:p2"
_LONG: Final = f"{_ORDER} side:c qty:u32 symbol:s6 price:p8"
_EXPANDED: Final = f"{_ORDER} side:c qty:u32 symbol:s8 price:p8"
_EXECUTION: Final = "exec_id:u64 condition:c"

TIME: Final = Layout(0x20, "time", "seconds:u32")
UNIT_CLEAR: Final = Layout(0x97, "unit_clear", "ns:u32")
TRANSACTION_BEGIN: Final = Layout(0xBC, "transaction_begin", "ns:u32")
TRANSACTION_END: Final = Layout(0xBD, "transaction_end", "ns:u32")
END_OF_SESSION: Final = Layout(0x2D, "end_of_session", "ns:u32")

ADD_LONG: Final = Layout(0x21, "add_order_long", f"{_LONG} flags:u8")
ADD_SHORT: Final = Layout(0x22, "add_order_short", f"{_SHORT} flags:u8")
ADD_EXPANDED: Final = Layout(
    0x2F,
    "add_order_expanded",
    f"{_EXPANDED} flags:u8 participant_id:s4 customer:c client_id:s4 _:s5",
)
EXECUTED: Final = Layout(0x23, "order_executed", f"{_ORDER} qty:u32 {_EXECUTION}")
EXECUTED_AT: Final = Layout(
    0x24,
    "order_executed_at_price",
    f"{_ORDER} qty:u32 remaining_qty:u32 exec_id:u64 price:p8 condition:c",
)
REDUCE_LONG: Final = Layout(0x25, "reduce_size_long", f"{_ORDER} qty:u32")
REDUCE_SHORT: Final = Layout(0x26, "reduce_size_short", f"{_ORDER} qty:u16")
MODIFY_LONG: Final = Layout(0x27, "modify_order_long", f"{_ORDER} qty:u32 price:p8 flags:u8")
MODIFY_SHORT: Final = Layout(0x28, "modify_order_short", f"{_ORDER} qty:u16 price:p2 flags:u8")
DELETE: Final = Layout(0x29, "delete_order", _ORDER)
TRADE_LONG: Final = Layout(0x2A, "trade_long", f"{_LONG} {_EXECUTION}")
TRADE_SHORT: Final = Layout(0x2B, "trade_short", f"{_SHORT} {_EXECUTION}")
TRADE_EXPANDED: Final = Layout(0x30, "trade_expanded", f"{_EXPANDED} {_EXECUTION}")
TRADE_BREAK: Final = Layout(0x2C, "trade_break", "ns:u32 exec_id:u64")

MAPPING: Final = Layout(
    0x2E, "symbol_mapping", "symbol:s6 osi_symbol:s21 condition:c underlying:s8"
)
DEFINITION: Final = Layout(
    0x9A, "complex_definition", "ns:u32 symbol:s6 underlying:s8 instrument_type:s4 leg_count:u8"
)
STATUS: Final = Layout(
    0x31, "trading_status", "ns:u32 symbol:s6 _:s2 status:c _:s1 gth_status:c _:s1"
)
WIDTH_UPDATE: Final = Layout(
    0xD2, "width_update", "ns:u32 underlying:s8 width_type:c multiplier_x10:u32"
)
AUCTION_UPDATE: Final = Layout(
    0xD1,
    "auction_update",
    "ns:u32 symbol:s8 opening_type:c reference_price:p8 buy_qty:u32 sell_qty:u32 "
    "indicative_price:p8 auction_only_price:p8 opening_condition:c composite_bid:p8 "
    "composite_offer:p8",
)
AUCTION_SUMMARY: Final = Layout(
    0x96, "auction_summary", "ns:u32 symbol:s8 opening_type:c price:p8 qty:u32"
)
AUCTION_NOTIFICATION: Final = Layout(
    0xAD,
    "auction_notification",
    "ns:u32 symbol:s6 auction_id:u64 auction_type:c side:c price:p8 qty:u32 customer:c "
    "participant_id:s4 end_offset_ns:u32 client_id:s4",
)
AUCTION_CANCEL: Final = Layout(0xAE, "auction_cancel", "ns:u32 auction_id:u64")
AUCTION_TRADE: Final = Layout(
    0xAF, "auction_trade", "ns:u32 auction_id:u64 exec_id:u64 price:p8 qty:u32"
)

ONE_SIDE_SHORT: Final = Layout(
    0xD4, "single_side_short", "ns:u32 symbol:s6 side:c bits:u8 price:p2 qty:u16 customer_qty:u16"
)
ONE_SIDE_LONG: Final = Layout(
    0xD5, "single_side_long", "ns:u32 symbol:s6 side:c bits:u8 price:p8 qty:u32 customer_qty:u32"
)
TWO_SIDE_SHORT: Final = Layout(
    0xD6,
    "two_side_short",
    "ns:u32 symbol:s6 bits:u8 bid:p2 bid_qty:u16 bid_customer_qty:u16 "
    "ask:p2 ask_qty:u16 ask_customer_qty:u16",
)
TWO_SIDE_LONG: Final = Layout(
    0xD7,
    "two_side_long",
    "ns:u32 symbol:s6 bits:u8 bid:p8 bid_qty:u32 bid_customer_qty:u32 "
    "ask:p8 ask_qty:u32 ask_customer_qty:u32",
)
TOP_TRADE: Final = Layout(
    0xB8, "top_trade", "ns:u32 symbol:s6 qty:u32 price:p8 exec_id:u64 total_volume:u32 condition:c"
)
