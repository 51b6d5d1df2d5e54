"""An option chain as a day: every series listed, opened and quoted as the chain shows it."""

from collections import Counter
from collections.abc import Iterator
from typing import Final

from strikelog.intake.day import start_day
from strikelog.intake.recordings.chain import Chain, Listing
from strikelog.intake.recordings.stand_ins import MAKER, admit
from strikelog.values.prices import CENT, format_price
from strikelog.values.times import eastern
from strikelog_schemas import inputs
from strikelog_schemas.enums import Side, Ticks
from strikelog_schemas.inputs import Input
from strikelog_schemas.outputs import Output

QUOTE_SIZE: Final = 10  # A chain gives no sizes.


class ChainDay:
    executions = agreed = 0

    def __init__(self, chain: Chain) -> None:
        self._chain = chain

    def batches(self) -> Iterator[list[Input]]:
        chain = self._chain
        time = eastern(chain.day, 7)
        day = start_day(time, chain.day, holiday=False)
        made: list[Input] = [day, admit(time, MAKER)]
        # In pennies throughout, so that every bid and ask is displayed as the chain has it.
        for root in dict.fromkeys(each.contract.root for each in chain.listings):
            made.append(inputs.Class(time, root, chain.underlying, chain.kind, Ticks.ALL_PENNY))
        made += [inputs.Series(time, each.symbol, previous_close(each)) for each in chain.listings]
        opens = day.settings.open_time
        yield [*made, inputs.Register(time, MAKER)]
        made = [inputs.Underlying(opens, chain.underlying, chain.price)]
        for number, listing in enumerate(chain.listings, 1):
            if _unquotable(listing) is None:
                made.append(_quote(opens, f"Q{number}", listing))
        yield made

    def observe(self, unit: int, outputs: list[Output]) -> None:
        """A chain records no executions to agree with."""

    def report(self) -> list[str]:
        chain = self._chain
        causes = Counter(filter(None, map(_unquotable, chain.listings)))
        return [
            f"Read {len(chain.listings):,} series on {chain.underlying} at "
            f"{format_price(chain.price)} for {chain.day}, such as {chain.listings[0].symbol}",
            *chain.notes,
            *(f"Listed with no quote, {cause}: {count:,}" for cause, count in causes.items()),
        ]


def previous_close(listing: Listing) -> int | None:
    """The last sale, to the nearest cent. A series that never traded has none."""
    return (listing.last + CENT // 2) // CENT * CENT or None


def _unquotable(listing: Listing) -> str | None:
    if not listing.bid and not listing.ask:
        return "having no bid or ask"
    if listing.bid % CENT or listing.ask % CENT:
        return "being priced in fractions of a cent"
    return "being locked or crossed" if 0 < listing.ask <= listing.bid else None


def _quote(time: int, name: str, listing: Listing) -> Input:
    symbol, _, _, bid, ask = listing
    if not ask:  # A quote must have an offer (Rule 22.6), but an order need not.
        return inputs.Order(time, name, MAKER, symbol, Side.BUY, QUOTE_SIZE, bid)
    return inputs.Quote(time, name, MAKER, symbol, bid, QUOTE_SIZE if bid else 0, ask, QUOTE_SIZE)
