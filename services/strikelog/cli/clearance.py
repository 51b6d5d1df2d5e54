"""The clearing command: reports, reconciliation and the trade stream."""

import sys
from decimal import MAX_PREC, localcontext
from typing import TYPE_CHECKING, Annotated, Any, Literal

from typer import Argument, Exit, Option

from strikelog import api
from strikelog.api.clearance import Report
from strikelog.cli.options import Database, JournalDir, Member
from strikelog.cli.reports import print_table
from strikelog.cli.terminal import DIFFERENCE, count, say, show
from strikelog.errors import InputError

if TYPE_CHECKING:
    from strikelog.projectors.queries.breaks import Reconciliation

Format = Literal["table", "csv", "fixml", "jsonl", "avro"]
Rows = Literal["table", "csv"]

# The options that each job takes, besides its own.
_FILTERS = "--clearing-member --member --db"
_TAKES = {
    "the trade stream": "--unit",
    "--format fixml": "--clearing-member",
    "--reconcile": f"{_FILTERS} --carrying FILE",
    "--changes": _FILTERS,
    "--fees": _FILTERS,
}


def _flag(name: str, help: str) -> Any:
    return Option(name, help=help, rich_help_panel="Instead of the matched trades")


def clearing(
    journal: JournalDir,
    file: Annotated[
        str | None,
        Argument(metavar="FILE", help="With --reconcile, a member's own CSV of its trades."),
    ] = None,
    clearing_member: Annotated[
        str | None, Option(metavar="NUMBER", help="Only this clearing member's.")
    ] = None,
    member: Member = None,
    carrying: Annotated[
        bool, Option("--carrying", help="Put each side under its CMTA firm, if it has one.")
    ] = False,
    totals: Annotated[bool, _flag("--totals", "One row of sums for each clearing member.")] = False,
    changes: Annotated[bool, _flag("--changes", "Every version of each changed trade.")] = False,
    fees: Annotated[bool, _flag("--fees", "Appeal fees.")] = False,
    positions: Annotated[bool, _flag("--positions", "Net positions by account.")] = False,
    exercises: Annotated[bool, _flag("--exercises", "Exercise notices and advices.")] = False,
    expiry: Annotated[bool, _flag("--expiry", "In-the-money positions that expire.")] = False,
    reconcile: Annotated[
        bool, _flag("--reconcile", "Compare the reports with the journal, or with FILE.")
    ] = False,
    start: Annotated[
        int | None, Option("--from", metavar="N", help="Print the trade stream from this record.")
    ] = None,
    follow: Annotated[
        bool, Option("--follow", help="Print the trade stream, and wait for more.")
    ] = False,
    unit: Annotated[
        int | None, Option(metavar="N", help="Only this matching unit's trade stream.")
    ] = None,
    format: Annotated[
        Format | None,
        Option(
            case_sensitive=False,
            help="`fixml` is OCC-style trade capture. `jsonl` and `avro` are the trade stream.",
            show_default="table, or jsonl for the trade stream",
        ),
    ] = None,
    db: Database = None,
) -> None:
    """Report each clearing member's matched trades (Rule 21.13), positions and exercises."""
    reports: dict[Report, bool] = {
        "totals": totals, "changes": changes, "fees": fees, "positions": positions,
        "exercises": exercises, "expiry": expiry,
    }  # fmt: skip
    streaming = follow or start is not None or format in ("jsonl", "avro")
    jobs = {f"--{name}": asked for name, asked in reports.items()}
    jobs |= {"--reconcile": reconcile, "the trade stream": streaming}
    jobs |= {"--format fixml": format == "fixml"}
    given = {
        "FILE": file, "--clearing-member": clearing_member, "--member": member, "--unit": unit,
        "--db": db, "--carrying": carrying or None,
    }  # fmt: skip
    _check([job for job, asked in jobs.items() if asked], given)
    rows: Rows = "csv" if format == "csv" else "table"
    if streaming:
        _stream(journal, 1 if start is None else start, unit, follow, format or "jsonl")
    elif format == "fixml":
        api.fixml(journal, sys.stdout.buffer, clearing_member=clearing_member)
    elif reconcile:
        found = api.reconcile(
            journal, file, clearing_member=clearing_member, member=member, carrying=carrying, db=db
        )
        _reconciled(found, file is not None, rows)
    else:
        report: Report = next((name for name, asked in reports.items() if asked), "trades")
        scope = clearing_member, member, carrying, db
        print_table(api.clearing_table(journal, report, *scope), rows)
        if report == "trades":
            _control_totals(journal, scope, rows)
        if report in ("trades", "totals") and clearing_member is not None:
            _warn_if_absent(journal, clearing_member, carrying, db)


def _check(jobs: list[str], given: dict[str, Any]) -> None:
    if len(jobs) > 1:
        raise InputError(f"{jobs[0]} and {jobs[1]} are different jobs: choose one")
    job = jobs[0] if jobs else "the report of matched trades"
    takes = _TAKES.get(job, f"{_FILTERS} --carrying").split()
    for name, value in given.items():
        if value is not None and name not in takes:
            hint = ": add --reconcile to compare with a file" if name == "FILE" else ""
            raise InputError(f"{job} does not take {name}{hint}")


def _warn_if_absent(journal: str, number: str, carrying: bool, db: str | None) -> None:
    """A number that has lost its leading zeros would otherwise pass for a firm with no trades."""
    totals = api.clearing_table(journal, "totals", carrying=carrying, db=db)
    known = [str(row[0]) for row in totals.rows if row[0] is not None]
    if number not in known:
        alike = " or ".join(k for k in known if k.lstrip("0") == number.lstrip("0"))
        say(f"No trade is under {number}." + (f" Did you mean {alike}?" if alike else ""))


def _stream(journal: str, start: int, unit: int | None, follow: bool, format: Format) -> None:
    from strikelog.projectors.clearing.tail import tail, write_avro, write_json_lines

    if format not in ("jsonl", "avro"):
        raise InputError(f"the trade stream is jsonl or avro, not {format}")
    if format == "avro" and sys.stdout.isatty():
        raise InputError("Avro is binary: send it to a file or a pipe")
    batches = tail(journal, start, unit, follow=follow, notify=say)
    if format == "avro":
        write_avro(batches, sys.stdout.buffer)
    else:
        write_json_lines(batches, sys.stdout)


def _control_totals(
    journal: str, scope: tuple[str | None, str | None, bool, str | None], format: Rows
) -> None:
    """Below a table. CSV stays one row a side, so there they are a message."""
    from strikelog.projectors.tabular import Table

    totals = api.clearing_table(journal, "totals", *scope)
    rows: list[Any] = list(totals.rows)
    with localcontext(prec=MAX_PREC):
        sides, bought, sold, paid, received = (sum(row[i] for row in rows) for i in range(1, 6))
    line = (
        f"Control totals: {count(sides, 'side')}, {bought:,} bought for {paid or '0.00'},"
        f" {sold:,} sold for {received or '0.00'}"
    )
    if format == "csv":
        say(line)
        return
    print()
    print_table(Table(totals.title, totals.columns, rows))
    show(f"\n{line}")
    fees = api.clearing_table(journal, "fees", *scope)
    if charged := list(fees.rows):
        print()
        print_table(Table(fees.title, fees.columns, charged))


def _reconciled(found: "Reconciliation", with_file: bool, format: Rows) -> None:
    from strikelog.projectors.queries.breaks import Break
    from strikelog.projectors.tabular import Table

    if format == "table":
        columns = ["source", *next(iter(found.controls.values()))]
        rows = [[name, *sums.values()] for name, sums in found.controls.items()]
        print_table(Table(f"Control totals, {found.day}", columns, rows))
        print()
    if found.breaks or format == "csv":
        print_table(Table(f"Breaks, {found.day}", Break._fields, found.breaks), format)
    if found.breaks:
        in_tables = not with_file and any("fixml" not in each.kind for each in found.breaks)
        repair = ": `strikelog project --rebuild` restores the tables" if in_tables else ""
        say(f"{count(len(found.breaks), 'break')}{repair}.")
        raise Exit(DIFFERENCE)
    proved = "buys equal sells, and the report equals the journal"
    verdict = "the file equals the exchange's trades" if with_file else proved
    (show if format == "table" else say)(f"No breaks: {verdict}.")
