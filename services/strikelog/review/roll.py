"""The next trading day's opening inputs, from a day that has closed."""

from collections.abc import Iterator
from datetime import date
from pathlib import Path
from typing import Any, Final

from strikelog import days
from strikelog.errors import InputError
from strikelog.intake.day import next_trading_day, start_day
from strikelog.matcher import Matcher
from strikelog.matcher.book import NO_HANDLING, Member, Order, Place, by_stamp
from strikelog.matcher.complex.strategy import Strategy, terms_of
from strikelog.matcher.directory import Directory
from strikelog.matcher.validation import party_of
from strikelog.progress import Progress, counting
from strikelog.projectors.rows import key_of
from strikelog.review.closing import Closing, close_of
from strikelog.values.times import MILLISECOND, eastern, format_time
from strikelog_schemas import inputs, outputs
from strikelog_schemas.enums import Reroute, Route, SeriesState, Side, Tif
from strikelog_schemas.groups import Handling, Leg, Party, Rulebook

_HOUR: Final = 6  # early enough for the day's own reference data to follow
_LAST_YEAR: Final = 2099


def roll(
    location: str | Path, *, progress: Progress | None = None
) -> tuple[list[inputs.Input], list[str]]:
    """The inputs, and a report of what they hold and omit."""
    journal = days.open_day(location)
    started = days.day_of(journal)
    total = sum(journal.log(unit, "inputs").count for unit in range(journal.units))
    advance = counting(progress, total)
    units = [close_of(journal, unit, advance) for unit in range(journal.units)]
    for number, unit in enumerate(units):
        _check_finished(unit.matcher, f" in unit {number}" if len(units) > 1 else "")
    day = _next_day(started, units[0].matcher.session.rules)
    now, directories = day.time, [unit.matcher.directory for unit in units]
    series = [event for unit in units for event in _series(now, unit, day.date)]
    listed = {event.symbol for event in series}
    held = [holding for unit in units for holding in unit.holdings if holding.qty]
    positions = [inputs.Position(now, h.member, h.series, h.qty, h.party) for h in held]
    positions = [position for position in positions if position.series in listed]
    orders = [event for directory in directories for event in _orders(now, directory, listed)]
    members, later_defaults = _members(now, directories[0], [*positions, *orders])
    opening: list[inputs.Input] = [day, *members, *_venues(now, directories[0])]
    opening += [event for directory in directories for event in _classes(now, directory)]
    opening += [*series, *_registrations(now, directories, listed), *_risk(now, directories)]
    opening += positions
    if orders:  # entry opens for them alone, so that nothing of the new day gets ahead
        opening += [inputs.Settings(now, entry_time=now), *orders]
        opening.append(inputs.Settings(now, entry_time=day.settings.entry_time))
    report = [
        f"{day.date} opens with series: {len(series):,}, positions: {len(positions):,}, "
        f"GTC orders: {len(orders):,}"
    ]
    if dropped := len(held) - len(positions):
        report.append(f"Positions left out, in expired or delisted series: {dropped:,}")
    if appeals := sum(_open_appeals(unit.matcher) for unit in units):
        report.append(f"Trades under appeal, counted as they now stand: {appeals:,}")
    return opening + later_defaults, report


def _check_finished(matcher: Matcher, where: str) -> None:
    s = matcher.session
    if not s.closed:
        raise InputError(
            f"the day has not closed{where}: append a `tick` at {format_time(s.rules.close_time)} "
            "or later"
        )
    pending = [(case.pending.due_ns, n) for n, case in s.ledger.cases.items() if case.pending]
    if pending:
        due_ns, trade_id = max(pending)
        raise InputError(
            f"the error decision on trade {trade_id}{where} is pending: append a `tick` at "
            f"{format_time(due_ns)} or later"
        )
    for order in matcher.directory.live_orders():
        if order.place is Place.AWAY and _outlives_the_day(order):
            raise InputError(
                f"GTC order {order.client_id!r} of {order.member.name!r} is at another exchange: "
                "append its `route_report`"
            )


def _outlives_the_day(order: Order) -> bool:
    return order.tif is Tif.GTC and (order.journey is None or order.journey.cancel_reason is None)


def _open_appeals(matcher: Matcher) -> int:
    return sum(bool(c.appellants) and not c.final for c in matcher.session.ledger.cases.values())


def _next_day(started: outputs.DayStarted, rules: Rulebook) -> inputs.Day:
    today = date.fromisoformat(started.date)
    try:
        day = date.fromisoformat(rules.next_date)
    except ValueError:
        day = today
    if day <= today or day.year > _LAST_YEAR:
        if today.year > _LAST_YEAR:
            raise InputError(f"there are no trading days after {_LAST_YEAR}")
        day = next_trading_day(today)
    kept = {
        name: getattr(rules, name)
        for name in Rulebook.ATTRIBUTES
        if not name.endswith(("_time", "_date", "_deadline"))
    }
    return start_day(eastern(day, _HOUR), day, started.rules, **kept | {"holiday": False})


def _members(
    now: int, directory: Directory, carried: list[inputs.Position | inputs.Order | inputs.Complex]
) -> tuple[list[inputs.Input], list[inputs.Input]]:
    """The members, and the defaults that must wait, lest they fill a blank in what is carried."""
    waiting = set()
    for event in carried:
        own = event.party or Party()
        filled = party_of(directory.members[event.member].party, own)
        if isinstance(event, inputs.Position):
            member, series = event.member, event.series
            same = key_of(member, filled, series) == key_of(member, own, series)
        else:
            same = filled == own
        if not same:
            waiting.add(event.member)
    members = directory.members.values()
    return (
        [_member(now, m, None if m.name in waiting else m.party) for m in members],
        [inputs.Member(now, m.name, m.party) for m in members if m.name in waiting],
    )


def _member(now: int, member: Member, party: Party | None) -> inputs.Member:
    return inputs.Member(
        now,
        member.name,
        party,
        firm=None if member.firm == member.name else member.firm,
        sponsored=member.sponsored,
        suspended=member.suspended or None,
        guaranteed=None if member.guaranteed else False,
        credit_limit=member.credit_limit or None,
        duplicate_limit=member.duplicate_limit or None,
        fat_finger=member.fat_finger,
        drill_through=member.drill_through,
        complex_max_qty=member.complex_max_qty,
    )


def _venues(now: int, directory: Directory) -> Iterator[inputs.Venue]:
    """Self-help answers one outage, Rule 27.2(b)(1), and must be declared again."""
    for venue in directory.venues.values():
        yield inputs.Venue(now, venue.name, venue.rank, venue.accessible)


def _classes(now: int, directory: Directory) -> Iterator[inputs.Class]:
    for c in directory.classes.values():
        limits = c.position_limit, c.max_legs, c.max_legging_legs
        yield inputs.Class(now, c.root, c.underlying.symbol, c.kind, c.ticks, c.allocation, *limits)


def _series(now: int, unit: Closing, day: str) -> Iterator[inputs.Series]:
    for symbol, series in unit.matcher.directory.series.items():
        if series.state is not SeriesState.DELISTED and series.expiration >= day:
            close = unit.closes.get(symbol, series.previous_close)
            yield inputs.Series(now, symbol, close, series.multiplier, series.closing_only or None)


def _registrations(
    now: int, directories: list[Directory], listed: set[str]
) -> Iterator[inputs.Register]:
    """The widest first, and then each narrower scope's exceptions."""
    everywhere = {name: True for name, active in directories[0].makers.items() if active}
    yield from (inputs.Register(now, name) for name in everywhere)
    for option_class in (c for directory in directories for c in directory.classes.values()):
        root, makers = option_class.root, option_class.makers
        for name in everywhere | makers:
            if makers.get(name, False) != (name in everywhere):
                yield inputs.Register(now, name, root, None, name not in everywhere)
        for series in option_class.series:
            for name, active in series.makers.items():
                if series.symbol in listed and active != makers.get(name, False):
                    yield inputs.Register(now, name, None, series.symbol, active)


def _risk(now: int, directories: list[Directory]) -> Iterator[inputs.Risk]:
    programs = {
        (member.name, root, name): program
        for directory in directories  # each has a copy of the firm-wide ones
        for member in directory.members.values()
        for root, scope in (member.risk or {}).items()
        for name, program in scope.programs.items()
    }
    for (member, root, name), p in programs.items():
        if p.max_volume or p.max_notional or p.max_count or p.max_percent or p.window_ns:
            yield inputs.Risk(
                now,
                member,
                root or None,
                volume=p.max_volume or None,
                notional=p.max_notional or None,
                count=p.max_count or None,
                percent=p.max_percent or None,
                window_ms=p.window_ns // MILLISECOND or None,
                program=name or None,
            )


def _orders(
    now: int, directory: Directory, listed: set[str]
) -> Iterator[inputs.Order | inputs.Complex]:
    for order in sorted(filter(_outlives_the_day, directory.live_orders()), key=by_stamp):
        book = order.book
        if isinstance(book, Strategy):
            if all(leg.series in listed for leg in book.legs):
                yield _complex(now, order, book)
        elif book.symbol in listed:
            price = None if order.is_market() else order.limit
            terms = order.side, order.leaves, price, Tif.GTC, order.party, _handling(order)
            yield inputs.Order(now, order.client_id, order.member.name, book.symbol, *terms)


def _handling(order: Order) -> Handling | None:
    """Without the instructions that were spent on arrival or election."""
    given = order.handling
    fields: dict[str, Any] = {name: getattr(given, name) for name in Handling.ATTRIBUTES}
    fields |= {"iso": False, "min_qty": None}
    if order.elected:
        fields["stop"] = None
    if given.route is Route.DIRECTED_ISO:
        fields |= {"route": Route.NONE, "venue": None, "reroute": Reroute.NONE}
        fields["after_route"] = NO_HANDLING.after_route
    handling = Handling(**fields)
    return None if handling == NO_HANDLING else handling


def _complex(now: int, order: Order, strategy: Strategy) -> inputs.Complex:
    """As its member wrote it, which a replace refers to, unless part of such a unit has filled."""
    terms = terms_of(order)
    scale = terms.scale
    if order.leaves % scale:
        scale //= abs(scale)
    return inputs.Complex(
        now,
        order.client_id,
        order.member.name,
        [Leg(leg.ratio * scale, leg.series) for leg in strategy.legs],
        Side.BUY if order.sign * scale > 0 else Side.SELL,
        order.leaves // abs(scale),
        None if order.is_market() else order.limit * scale,
        Tif.GTC,
        coa=terms.coa,
        drill_through=terms.drill_through,
        party=order.party,
        handling=_handling(order),
    )
