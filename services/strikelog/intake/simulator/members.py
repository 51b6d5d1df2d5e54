"""The simulated day's members. All are made up."""

from typing import Final

from strikelog_schemas import inputs
from strikelog_schemas.enums import Capacity, OpenClose
from strikelog_schemas.groups import Party

MAKERS: Final = ("MMA", "MMB", "MMC")
BROKERS: Final = ("BRKA", "BRKB", "BRKC")
FIRMS: Final = ("FRMA", "FRMB")
VENUES: Final = ("EXA", "EXB", "EXC")
_CLEARING: Final = ("0017", "0352", "0791")


def admissions(time: int) -> list[inputs.Input]:
    made: list[inputs.Input] = []
    roles = ((MAKERS, Capacity.MARKET_MAKER), (BROKERS, Capacity.CUSTOMER), (FIRMS, Capacity.FIRM))
    for members, capacity in roles:
        for member, clearing in zip(members, _CLEARING, strict=False):
            party = Party(clearing, capacity, f"{member}-1", member, "desk1", OpenClose.OPEN)
            # The two firms are one Exchange Member's MPIDs, for match trade prevention.
            firm, sponsored = ("FRM", "SPON") if member in FIRMS else (None, None)
            made.append(inputs.Member(time, member, party, firm, sponsored))
    return made
