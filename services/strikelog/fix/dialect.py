"""The values of the dialect's tags. Those from 20001 up are this exchange's own."""

from collections.abc import Mapping
from typing import Final

from strikelog_schemas.enums import (
    AfterRoute,
    Capacity,
    Mtp,
    MtpLevel,
    OpenClose,
    Reprice,
    Reroute,
    Route,
    Side,
    Tif,
)

AFTER_ROUTE: Final = 20001
KEEP_ON_HALT: Final = 20002
GIVE_UP: Final = 20003
CANCEL_QTY: Final = 20004

SIDES: Final = {"1": Side.BUY, "2": Side.SELL}
TIFS: Final = {
    "0": Tif.DAY,
    "1": Tif.GTC,
    "2": Tif.OPG,
    "3": Tif.IOC,
    "4": Tif.FOK,
    "6": Tif.GTD,
    "W": Tif.WAIT,
}
CAPACITIES: Final = {
    "C": Capacity.CUSTOMER,
    "U": Capacity.PROFESSIONAL,
    "F": Capacity.FIRM,
    "B": Capacity.BROKER_DEALER,
    "M": Capacity.MARKET_MAKER,
    "J": Capacity.BROKER_DEALER,
    "N": Capacity.BROKER_DEALER,
}
OPEN_CLOSE: Final = {"O": OpenClose.OPEN, "C": OpenClose.CLOSE, "N": None}
REPRICES: Final = {
    "V": Reprice.SLIDE,
    "S": Reprice.SLIDE,
    "M": Reprice.SLIDE_MULTIPLE,
    "P": Reprice.ADJUST,
    "m": Reprice.ADJUST_MULTIPLE,
    "R": Reprice.CANCEL,
}
MTPS: Final = {"N": Mtp.NEWEST, "O": Mtp.OLDEST, "D": Mtp.DECREMENT, "B": Mtp.BOTH}
MTP_LEVELS: Final = {
    "": MtpLevel.MPID,
    "M": MtpLevel.MPID,
    "F": MtpLevel.MEMBER,
    "S": MtpLevel.SPONSORED,
}
REROUTES: Final = {"R": Reroute.NONE, "X": Reroute.AGGRESSIVE, "S": Reroute.SUPER_AGGRESSIVE}
ROUTES: Final = {
    "SWPA": Route.PARALLEL_D,
    "ROUT": Route.PARALLEL_D,
    "PAR2D": Route.PARALLEL_2D,
    "DIRC": Route.DESTINATION,
}
AFTER_ROUTES: Final = {
    "P": AfterRoute.POST,
    "C": AfterRoute.CANCEL,
    "R": AfterRoute.REPEAT,
    "L": AfterRoute.REPEAT_POST,
}


def code_of(table: Mapping[str, object], value: object) -> str | None:
    return None if value is None else next(code for code, meant in table.items() if meant is value)
