"""The surveil command."""

from typing import Annotated

from typer import Option

from strikelog.api.surveillance import surveil_table
from strikelog.cli.options import Database, JournalDir, Member, ReportFormat
from strikelog.cli.reports import print_table


def surveil(
    journal: JournalDir,
    kind: Annotated[
        list[str] | None,
        Option("--kind", metavar="KIND", help="Only these kinds, such as exposure,self_trade."),
    ] = None,
    status: Annotated[
        list[str] | None,
        Option("--status", metavar="STATUS", help="Only these, such as open,provisional."),
    ] = None,
    rule: Annotated[
        str | None, Option(metavar="NUMBER", help="Only under this rule, such as 22.6 or 27.2(a).")
    ] = None,
    member: Member = None,
    underlying: Annotated[
        str | None, Option(metavar="SYMBOL", help="Only options on this underlying.")
    ] = None,
    series: Annotated[str | None, Option(metavar="SYMBOL", help="Only this series.")] = None,
    since: Annotated[
        str | None, Option("--from", metavar="TIME", help="At or after this time.")
    ] = None,
    until: Annotated[str | None, Option(metavar="TIME", help="At or before this time.")] = None,
    format: ReportFormat = "table",
    db: Database = None,
) -> None:
    """Report surveillance alerts, each with its rule, the inputs that show it and any fine."""
    filters = (kind or (), status or (), rule, member, underlying, series, since, until)
    print_table(surveil_table(journal, *filters, db), format)
