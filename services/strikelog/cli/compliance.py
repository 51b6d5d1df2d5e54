"""The `audit` command."""

import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, BinaryIO, Literal

from typer import Exit, Option

from strikelog.api.compliance import AuditReport, audit_table, verify_tables
from strikelog.cli.options import Database, JournalDir, Member, Order, Series
from strikelog.cli.terminal import DIFFERENCE, count, progress_bar, say, show
from strikelog.errors import InputError

if TYPE_CHECKING:
    from strikelog.projectors.tabular import Table

Format = Literal["table", "csv", "xlsx"]
_SUFFIXES: dict[str, Format] = {".csv": "csv", ".xlsx": "xlsx", ".txt": "table"}


def audit(
    journal: JournalDir,
    member: Member = None,
    account: Annotated[str | None, Option(metavar="ID", help="Only this account's.")] = None,
    customer: Annotated[str | None, Option(metavar="ID", help="Only this customer's.")] = None,
    order: Order = None,
    series: Series = None,
    since: Annotated[
        str | None,
        Option("--from", metavar="TIME", help="From this time: Eastern (09:30:02.5) or ISO 8601."),
    ] = None,
    until: Annotated[str | None, Option(metavar="TIME", help="Up to and at this time.")] = None,
    history: Annotated[
        bool, Option("--history", help="List each step in the lives of orders and quotes.")
    ] = False,
    reviews: Annotated[
        bool, Option("--reviews", help="List claims, appeals, busts, adjustments and give-ups.")
    ] = False,
    trade_data: Annotated[
        bool, Option("--trade-data", help="List executions, with the items of Rule 24.4.")
    ] = False,
    halts: Annotated[
        bool, Option("--halts", help="List each halt's time and length, Rule 20.3(b).")
    ] = False,
    verify: Annotated[
        bool, Option("--verify", help="Compare all the day's tables with a rebuild.")
    ] = False,
    format: Annotated[
        Format | None,
        Option(
            case_sensitive=False,
            help="A table to read, CSV, or an Excel workbook.",
            show_default="by the ending of --out, or table",
        ),
    ] = None,
    out: Annotated[
        Path | None, Option(metavar="FILE", help="Write here instead of standard output.")
    ] = None,
    db: Database = None,
) -> None:
    """Report the orders received (Rule 20.7(b)), their histories, reviews, trade data or halts."""
    flags: dict[AuditReport, bool] = {
        "history": history, "reviews": reviews, "trade_data": trade_data, "halts": halts
    }  # fmt: skip
    chosen = [name for name, given in flags.items() if given]
    names = {"member": member, "account": account, "customer": customer, "order": order}
    if len(chosen) + verify > 1:
        raise InputError("give one of --history, --reviews, --trade-data, --halts and --verify")
    if verify:
        if any(each is not None for each in (*names.values(), series, since, until, format, out)):
            raise InputError("--verify compares the whole day: it takes no option but --db")
        _verify(journal, db)
        return
    format = format or _SUFFIXES.get(out.suffix.lower() if out else "", "table")
    if out is not None:
        _check_place(out, journal, db)
    elif format == "xlsx" and sys.stdout.isatty():
        raise InputError("a workbook cannot be shown on a terminal: name a file with --out")
    report: AuditReport = chosen[0] if chosen else "orders"
    _write(audit_table(journal, report, db, since, until, series=series, **names), format, out)


def _verify(journal: str, db: str | None) -> None:
    with progress_bar("Rebuilding") as progress:
        verdict = verify_tables(journal, db=db, progress=progress)
    for name, outputs in verdict.behind.items():
        say(f"{name} is {count(outputs, 'output')} behind the journal, and was compared that far.")
    for difference in verdict.named:
        show(difference)
    if not verdict.differences:
        show(f"The tables equal a rebuild of {verdict.day}: {count(verdict.rows, 'row')}.")
        return
    cut = f" The first {len(verdict.named)} are shown." * (verdict.differences > len(verdict.named))
    show(f"{count(verdict.differences, 'difference')} from a rebuild of {verdict.day}.{cut}")
    say("Nothing was changed. `strikelog project --rebuild` replaces the day's rows.")
    raise Exit(DIFFERENCE)


def _check_place(out: Path, journal: str, db: str | None) -> None:
    from strikelog.projectors.address import locate

    target, database = out.resolve(), locate(journal, db).file
    in_journal = target.is_relative_to(Path(journal).resolve()) and target.exists()
    if (in_journal and target.suffix.lower() not in _SUFFIXES) or (
        database is not None and target == database.resolve()
    ):
        raise InputError(f"{out} belongs to the journal or its tables: name another file")
    if not target.parent.is_dir():
        raise InputError(f"cannot write {out}: there is no folder {out.parent}")


def _write(table: "Table", format: Format, out: Path | None) -> None:
    from strikelog.projectors.tabular import write_table

    if format == "xlsx":
        from strikelog.projectors.workbook import write_workbook

        with _opened(out) as file:
            write_workbook(table, file)
    elif out is None:
        write_table(table, sys.stdout, format)
    else:
        with _opened(out) as file, io.TextIOWrapper(file, "utf-8", newline="") as text:
            write_table(table, text, format)


@contextmanager
def _opened(out: Path | None) -> Iterator[BinaryIO]:
    """A file takes its name only once it is whole, so that a failure keeps the last export."""
    if out is None:
        yield sys.stdout.buffer
    elif out.exists() and not out.is_file():
        with out.open("wb") as file:
            yield file
    else:
        target = out.resolve()
        partial = target.with_name(f".{target.name}.{os.getpid()}")
        try:
            with partial.open("xb") as file:
                if target.exists():
                    partial.chmod(target.stat().st_mode)
                yield file
            partial.replace(target)
        except OSError as error:
            raise InputError(f"cannot write {out}: {error.strerror}") from None
        finally:
            partial.unlink(missing_ok=True)
