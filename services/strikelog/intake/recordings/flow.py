"""A recording of order flow as a trading day, and how far the matcher's fills agree with it."""

from collections.abc import Iterator
from datetime import datetime
from typing import Final

from strikelog.errors import InputError
from strikelog.intake.recordings.hours import day_around
from strikelog.intake.recordings.rows import Layout
from strikelog.intake.recordings.stand_ins import MAKER, TAKER, admit, stand_ins
from strikelog.intake.recordings.tape import Tape
from strikelog.values.times import EASTERN, MINUTE, SECOND, format_time
from strikelog_schemas import inputs
from strikelog_schemas.enums import Ticks
from strikelog_schemas.inputs import Input
from strikelog_schemas.outputs import Output, Trade

_BATCH: Final = 2_000
_LONGEST: Final = 25 * 60 * MINUTE


class OrderFlow:
    """Reads the file once at the start: its tickers and hours must precede its first order."""

    def __init__(self, name: str, layout: Layout) -> None:
        self._layout = layout
        self._tape = survey = Tape(layout)
        for row in layout.rows():
            survey.apply(row)
        if not survey.adds:
            wanted = f" for {layout.only}" if layout.only else ""
            causes = "".join(f"; {line}" for line in self._left_out())
            raise InputError(f"{name}: no order{wanted} can be imported{causes}")
        if survey.time - survey.first_time > _LONGEST:
            raise InputError(
                f"{name}: runs from {format_time(survey.first_time)[:16]} to "
                f"{format_time(survey.time)[:16]}, and a journal holds one day: split it by day"
            )
        self._day = layout.day or datetime.fromtimestamp(survey.time // SECOND, EASTERN).date()
        self._stand_ins = stand_ins(list(survey.first_prices), self._day)
        self._last_mentions = survey.never_closed() if layout.few_levels else set()
        # Ids that do not rise with time were renumbered, and say nothing about entry.
        self._queue_by_id = layout.ids_give_entry_time and survey.late_adds * 10 <= survey.adds
        self._agreed: set[str] = set()
        self._observed = False

    @property
    def executions(self) -> int:
        return len(self._tape.executions)

    @property
    def agreed(self) -> int:
        return len(self._agreed)

    def batches(self) -> Iterator[list[Input]]:
        tape = Tape(self._layout, self._stand_ins, self._last_mentions, self._queue_by_id)
        batch = self._opening()
        for row in self._layout.rows():
            batch += tape.apply(row)
            if len(batch) >= _BATCH:
                yield batch
                batch = []
        self._tape = tape
        if batch:
            yield batch

    def _opening(self) -> list[Input]:
        tape = self._tape
        # The recording's orders outlive a halt.
        day = day_around(self._day, tape.first_time, tape.time, halt_cancels_orders=False)
        entry, opens = day.settings.entry_time, day.settings.open_time
        made: list[Input] = [day, admit(entry, MAKER), admit(entry, TAKER)]
        prints = []
        for ticker, (root, series) in self._stand_ins.items():
            made += [inputs.Class(entry, root, ticks=Ticks.ALL_PENNY), inputs.Series(entry, series)]
            prints.append(inputs.Underlying(opens, root, tape.first_prices[ticker]))
        return [*made, inputs.Register(entry, MAKER), *prints]

    def observe(self, unit: int, outputs: list[Output]) -> None:
        self._observed = True
        for trade in outputs:
            if isinstance(trade, Trade) and TAKER in (trade.buy_member, trade.sell_member):
                buys = trade.buy_member == TAKER
                ioc, resting = (trade.buy, trade.sell) if buys else (trade.sell, trade.buy)
                if self._tape.executions.get(ioc) == (resting, trade.qty, trade.price):
                    self._agreed.add(ioc)

    def report(self) -> list[str]:
        tape = self._tape
        first, *others = (stand_in.series for stand_in in self._stand_ins.values())
        series = f"{len(others) + 1:,} series, such as {first}" if others else first
        lines = [
            f"Read {tape.rows:,} rows for {self._day}: {tape.adds:,} orders and "
            f"{self.executions:,} executions in {series}",
            *self._left_out(),
        ]
        notes = (
            (len(self._last_mentions), "Never closed, so cancelled after their last mention"),
            (tape.requeued, "Sent behind an older order that was published late"),
            (tape.early_rows, "Timed before the row above, so given its time"),
        )
        lines += [f"{note}: {count:,}" for count, note in notes if count]
        if self._observed and self.executions:
            tenths = self.agreed * 1000 // self.executions
            lines.append(
                f"{self.agreed:,} of {self.executions:,} executions agree with the recording "
                f"({tenths // 10}.{tenths % 10}%)"
            )
            if tape.out_of_turn:
                lines.append(
                    f"Skipping an older order in the recording itself: {tape.out_of_turn:,}. "
                    "A price/time book fills the older one, which can upset later fills"
                )
        return lines

    def _left_out(self) -> list[str]:
        return [f"Left out {cause}: {count:,}" for cause, count in self._tape.left_out.items()]
