"""Each output of an order's life as a sentence, with its rule."""

from typing import Final

from strikelog.intake.writing import spell_value
from strikelog.review.explain.markets import PRO_RATA, clock, owned, word
from strikelog.review.explain.story import Told, because
from strikelog.values.prices import format_price
from strikelog.values.times import format_time
from strikelog_schemas import catalog, outputs
from strikelog_schemas.enums import Exemption, Reason, SeriesState, Side, Tif, TradeKind
from strikelog_schemas.outputs import Output

AnyTrade = outputs.Trade | outputs.ComplexTrade
Origin = outputs.Accepted | outputs.ComplexAccepted | outputs.Quoted | outputs.Rejected

_EXEMPTIONS: Final = {
    Exemption.SELF_HELP: ("(1)", "self-help had been declared against that exchange"),
    Exemption.ROTATION: ("(2)", "that exchange was in a trading rotation"),
    Exemption.CROSSED_MARKET: ("(3)", "the market was crossed"),
    Exemption.ISO: ("(4)", "the incoming order was an Intermarket Sweep Order"),
    Exemption.LOOK_BACK: ("(6)", "its quote had been no better within the last second"),
    Exemption.NON_FIRM: ("(7)", "that quote was not firm"),
    Exemption.COMPLEX_TRADE: ("(8)", "it was a leg of a complex trade"),
}
_KINDS: Final = {
    TradeKind.REGULAR: ("21.8", "{taker} took liquidity, and {resting} was resting at that price"),
    TradeKind.OPENING: ("21.7(a)(3)", "The opening matched them, at its single price."),
    TradeKind.DISCRETION: ("21.1(d)(4)", "{taker} used its discretion to reach {resting}."),
    TradeKind.AUCTION: ("21.20(d)(7)", "They met at the end of a complex order auction."),
    TradeKind.COMPLEX_LEG: ("21.20(c)(1)", "It is a leg of a trade between two complex orders."),
    TradeKind.LEGGING: ("21.20(c)(2)(F)", "A complex order legged into this book."),
}
_STATES: Final = {
    SeriesState.OPENING: ("21.7(a)(1)", "The book began to wait for a valid opening price."),
    SeriesState.OPEN: ("21.7(a)", "The book opened."),
    SeriesState.REGULATORY_HALT: ("20.3", "The book went into a regulatory halt."),
    SeriesState.HALTED: ("20.3", "The book was halted."),
    SeriesState.SUSPENDED: ("19.5", "Trading was suspended, with no market maker registered."),
    SeriesState.CLOSED: ("21.2", "The book closed."),
    SeriesState.DELISTED: ("19.4", "The series was delisted."),
}
# Rule 21.20 has its own paragraphs for what these give a simple order.
_FOR_COMPLEX: Final = {
    "20.3": "21.20.05(a)",
    "20.3(b)": "21.20.05(a)",
    "21.7(a)": "21.20(c)(2)(B)",
    "21.7(a)(1)": "21.20(c)(2)(C)",
    "21.7(a)(3)": "21.20(c)(2)(D)",
    "21.8": "21.20(c)(3)",
}


def complex_rule(rule: str) -> str:
    return _FOR_COMPLEX.get(rule, rule)


def rule_of(e: AnyTrade) -> str:
    rule = _KINDS[e.kind][0]
    return rule if isinstance(e, outputs.Trade) else complex_rule(rule)


def at_limit(price: int | None) -> str:
    return "at the market" if price is None else f"at {format_price(price)}"


def terms(e: Origin) -> str:
    if isinstance(e, outputs.Quoted):
        bid = f"bid {format_price(e.bid)} x {e.bid_qty}" if e.bid_order_id else "no bid"
        return f"{bid}, offer {format_price(e.ask)} x {e.ask_qty} in {e.series}"
    series = "" if e.series is None else f" {word(e.series)}"
    if e.side is None:
        return series.strip()
    return f"{e.side} {e.qty}{series} {at_limit(e.price)}"


def title(e: Origin) -> str:
    kind = "quote" if isinstance(e, outputs.Quoted) else "order"
    if isinstance(e, outputs.Rejected) and e.request != "complex":
        kind = e.request.replace("_", " ")
    elif isinstance(e, outputs.ComplexAccepted) and e.auction is not None:
        kind = "response"
    return f"{word(e.member or '')}'s {kind} {word(e.id or '')}: {terms(e)}".removesuffix(": ")


def _instructions(e: Origin) -> str:
    tif = getattr(e, "tif", Tif.DAY)
    words = [] if tif is None else [tif.upper()]
    fields, values = catalog.type_of(e).fields, catalog.flatten(e)
    for name, field in fields.items():
        if field.path[0] == "handling" and values[name] != field.default:
            words.append(f"{name}={spell_value(field, values[name])}")
    if e.party is not None and e.party.capacity is not None:
        words.append(f"for a {e.party.capacity.replace('_d', '-d').replace('_', ' ')}")
    return ", ".join(words)


def why_it_traded(e: AnyTrade, pro_rata: bool) -> Told:
    """The rule and the reason of a trade, whichever side asks."""
    details = []
    buy, sell = owned(e.buy_member, e.buy), owned(e.sell_member, e.sell)
    taker, resting = (buy, sell) if e.remover is Side.BUY else (sell, buy)
    text = _KINDS[e.kind][1].format(taker=taker, resting=resting)
    if e.kind is TradeKind.REGULAR:
        text += f". {PRO_RATA}" if pro_rata else " with priority."
    if isinstance(e, outputs.Trade) and e.exemption is not None:
        paragraph, why = _EXEMPTIONS[e.exemption]
        details.append(
            "It traded through a better price at another exchange. "
            f"Rule 27.2(b){paragraph} allowed that: {why}."
        )
    return Told(rule_of(e), text, tuple(details))


def of_fill(e: AnyTrade, side: Side, pro_rata: bool) -> Told:
    why = why_it_traded(e, pro_rata)
    if side is Side.BUY:
        verb, other, leaves = "Bought", f"from {owned(e.sell_member, e.sell)}", e.buy_fill.leaves
    else:
        verb, other, leaves = "Sold", f"to {owned(e.buy_member, e.buy)}", e.sell_fill.leaves
    text = (
        f"{verb} {e.qty} at {format_price(e.price)} {other}, in trade {e.trade_id}; {leaves} left."
    )
    return Told(why.rule, text, (why.text, *why.details))


def of_step(e: Output) -> Told | None:
    """None for an output that the next one says better."""
    if isinstance(e, outputs.ComplexAccepted) and e.auction is not None:
        return Told("21.20(d)(4)", f"Accepted as a response to auction {e.auction}: {terms(e)}.")
    if isinstance(e, (outputs.Accepted, outputs.ComplexAccepted, outputs.Quoted)):
        rule = {"accepted": "21.6", "quoted": "22.6"}.get(e.TYPE, "21.20(b)")
        return Told(rule, f"Accepted: {terms(e)}, {_instructions(e)}.")
    if isinstance(e, outputs.Rejected):
        what = "complex order" if e.request == "complex" else e.request.replace("_", " ")
        return because(e.reason, f"{word(e.member or 'The operator')}'s {what} was rejected.")
    if isinstance(e, outputs.Booked):
        return because(e.reason, _booking(e))
    if isinstance(e, outputs.Cancelled):
        return because(e.reason, f"Cancelled {e.qty} to {e.side}; {e.leaves} left.")
    if isinstance(e, outputs.Unbooked):
        ends = e.reason is Reason.QUOTE_REPLACED
        return because(e.reason, f"Its {_side(e.side)} left the book.") if ends else None
    if isinstance(e, outputs.Replaced):
        name = "" if e.id == e.old_id else f", and its id is now {word(e.id)}"
        place = "kept its place" if e.keeps_priority else "lost its place and acts as a new order"
        text = f"Replaced: {e.qty} {at_limit(e.price)}, {e.leaves} left{name}. It {place}."
        return Told("21.6(b)", text)
    if isinstance(e, outputs.Resized):
        return Told("21.8", f"Its {_side(e.side)} kept its place, with {e.leaves} left.")
    if isinstance(e, outputs.Held):
        return because(e.reason, f"Held off the book, with {e.qty} to {e.side}.")
    if isinstance(e, outputs.Released):
        return because(e.reason, f"Released, with {e.qty} to {e.side}.")
    if isinstance(e, outputs.StateChanged):
        rule, text = _STATES.get(e.state, ("21.2", f"The book became {e.state.replace('_', ' ')}."))
        return Told(rule, text if e.price is None else f"{text[:-1]} at {format_price(e.price)}.")
    return _of_routing(e) or _of_complex(e)


def _side(side: Side) -> str:
    return "bid" if side is Side.BUY else "offer"


def _booking(e: outputs.Booked) -> str:
    text = f"Booked {e.qty} to {e.side} at {format_price(e.price)}"
    if e.display_qty == 0:
        return f"{text}, not displayed."
    if (e.display_qty, e.display_price) == (e.qty, e.price):
        return f"{text}."
    return f"{text}, showing {e.display_qty} at {format_price(e.display_price)}."


def _of_routing(e: Output) -> Told | None:
    if isinstance(e, outputs.Routed):
        iso = " as an ISO" if e.iso else ""
        return because(
            e.reason, f"Routed {e.qty} at {format_price(e.price)} to {word(e.venue)}{iso}."
        )
    if isinstance(e, outputs.RouteReturned):
        filled = f"{e.filled} at {format_price(e.price or 0)}" if e.filled else "nothing"
        text = f"{word(e.venue)} filled {filled} and returned {e.returned}; {e.leaves} left."
        return Told("21.9(b)", text)
    if isinstance(e, outputs.CancelPending):
        return because(e.reason, "It is away, and will be cancelled when it comes back.")
    return None


def _of_complex(e: Output) -> Told | None:
    if isinstance(e, outputs.AuctionStarted):
        text = f"Auction {e.auction} began for {e.qty} {at_limit(e.price)}, until {clock(e.ends)}."
        return Told("21.20(d)(2)", text)
    if isinstance(e, outputs.Legged):
        verb = "Bought" if e.side is Side.BUY else "Sold"
        text = f"{verb} {e.qty} at {format_price(e.price)} net in the legs' books; {e.leaves} left."
        return Told("21.20(c)(2)(F)", text)
    return None


def of_review(e: Output) -> Told | None:
    """What became of a trade afterwards."""
    if isinstance(e, outputs.Busted):
        return because(e.reason, f"Trade {e.deal.trade_id} was busted.")
    if isinstance(e, outputs.Adjusted):
        prices = f"from {format_price(e.old_price)} to {format_price(e.deal.price)}"
        return because(e.reason, f"Trade {e.deal.trade_id} was adjusted {prices}.")
    if isinstance(e, outputs.Reinstated):
        return because(Reason.PANEL_RULING, f"Trade {e.deal.trade_id} stands again.")
    if isinstance(e, outputs.GiveUpChanged):
        return Told("21.12", f"The {e.side} side of trade {e.deal.trade_id} changed its give-up.")
    if isinstance(e, outputs.TradeReviewed):
        figures = [("theoretical price", e.theoretical), ("new price", e.new_price), ("fee", e.fee)]
        details = [f"The {name} is {format_price(p)}." for name, p in figures if p is not None]
        if e.deadline is not None:
            date = format_time(e.deadline)[:10]
            when = "" if format_time(e.time).startswith(date) else f" on {date}"
            details.append(f"The deadline is {clock(e.deadline)}{when}.")
        return because(e.reason, f"Trade {e.deal.trade_id} was reviewed.", *details)
    return of_step(e) if isinstance(e, outputs.Rejected) else None
