"""Arguments and options that several commands share."""

from typing import Annotated, Literal

from typer import Argument, Option

JournalDir = Annotated[str, Argument(metavar="DIR", help="One day's journal.")]
Database = Annotated[
    str | None,
    Option(
        "--db",
        metavar="URL",
        help="The views' database, as an SQLAlchemy URL.",
        show_default="DIR/views.sqlite",
    ),
]
NoProject = Annotated[bool, Option("--no-project", help="Do not bring the SQL views up to date.")]
Units = Annotated[
    int | None,
    Option(
        metavar="N",
        min=1,
        help="Spread a new journal's classes over this many matching units.",
        show_default="1",
    ),
]
Member = Annotated[str | None, Option(metavar="ID", help="Only this member's.")]
Order = Annotated[
    str | None,
    Option(metavar="ID", help="Only the order or quote to which its member gave this id."),
]
Series = Annotated[
    str | None,
    Option(
        metavar="SYMBOL",
        help="Only this series and complex orders with it as a leg, or this strategy.",
    ),
]
ReportFormat = Annotated[
    Literal["table", "csv"],
    Option("--format", case_sensitive=False, help="A table to read, or CSV."),
]
