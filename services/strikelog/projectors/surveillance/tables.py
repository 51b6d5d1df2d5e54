"""Surveillance's tables, in the order of the fold's rows."""

from sqlalchemy import Connection

from strikelog.projectors.columns import daily_table
from strikelog.projectors.projector import Projector
from strikelog.projectors.surveillance.fold import SurveillanceFold

alerts = daily_table(
    "surveillance_alerts",
    """number# seq# time_ns# kind rule status member? firm? contra? holder? underlying? series?
    trade_id#? qty#? allowed#? schedule? detail evidence""",
    key="number",
    replaces=True,
)
days = daily_table("surveillance_days", "next_day close_seq#? close_ns#?", key="", replaces=True)
changes = daily_table(
    "surveillance_trade_changes", "position# seq# trade_id# change price_e4#", key="position"
)
quoting = daily_table(
    "surveillance_quoting",
    "member registered# continuous# missed seq# time_ns# evidence",
    key="member",
)
members = daily_table(
    "surveillance_member_volumes",
    "member is_maker# qty# outside# seq# time_ns# evidence",
    key="member",
    replaces=True,
)
series = daily_table(
    "surveillance_series",
    "series underlying qty# delisted# seq# time_ns# expiring_stock# after_open#",
    key="series",
    replaces=True,
)
positions = daily_table(
    "surveillance_positions",
    "underlying holder side member qty# reports_hedges# seq# time_ns# evidence",
    key="underlying holder side member",
    replaces=True,
)
exercises = daily_table(
    "surveillance_exercises",
    "seq# time_ns# member holder underlying put_call qty# allowed#?",
    key="seq",
)


def _start(_connection: Connection, day: str, unit: int) -> SurveillanceFold:
    return SurveillanceFold(day, unit)


SURVEILLANCE = Projector(
    "surveillance",
    (alerts, days, changes, quoting, members, series, positions, exercises),
    {},
    _start,
    replays=True,
)
