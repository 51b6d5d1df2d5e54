"""The projectors' positions, and the book's tables."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

TEXT = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")


def upgrade() -> None:
    _projector_positions()
    _book_series()
    _book_levels()
    _book_changes()


def _projector_positions() -> None:
    op.create_table(
        "projector_positions",
        sa.Column("day", TEXT, nullable=False),
        sa.Column("unit", sa.BigInteger, nullable=False),
        sa.Column("projector", TEXT, nullable=False),
        sa.Column("position", sa.BigInteger, nullable=False),
        sa.Column("digest", TEXT, nullable=False),
        sa.PrimaryKeyConstraint("day", "unit", "projector", name="projector_positions_key"),
        sqlite_with_rowid=False,
    )


def _book_series() -> None:
    op.create_table(
        "book_series",
        sa.Column("day", TEXT, nullable=False),
        sa.Column("unit", sa.BigInteger, nullable=False),
        sa.Column("series", TEXT, nullable=False),
        sa.Column("underlying", TEXT, nullable=False),
        sa.PrimaryKeyConstraint("day", "unit", "series", name="book_series_key"),
        sqlite_with_rowid=False,
    )


def _book_levels() -> None:
    op.create_table(
        "book_levels",
        sa.Column("day", TEXT, nullable=False),
        sa.Column("unit", sa.BigInteger, nullable=False),
        sa.Column("series", TEXT, nullable=False),
        sa.Column("side", TEXT, nullable=False),
        sa.Column("price_e4", sa.BigInteger, nullable=False),
        sa.Column("qty", sa.BigInteger, nullable=False),
        sa.PrimaryKeyConstraint(
            "day", "unit", "series", "side", "price_e4", name="book_levels_key"
        ),
        sqlite_with_rowid=False,
    )


def _book_changes() -> None:
    op.create_table(
        "book_changes",
        sa.Column("day", TEXT, nullable=False),
        sa.Column("unit", sa.BigInteger, nullable=False),
        sa.Column("series", TEXT, nullable=False),
        sa.Column("side", TEXT, nullable=False),
        sa.Column("price_e4", sa.BigInteger, nullable=False),
        sa.Column("time_ns", sa.BigInteger, nullable=False),
        sa.Column("position", sa.BigInteger, nullable=False),
        sa.Column("seq", sa.BigInteger, nullable=False),
        sa.Column("qty", sa.BigInteger, nullable=False),
        sa.PrimaryKeyConstraint(
            "day",
            "unit",
            "series",
            "side",
            "price_e4",
            "time_ns",
            "position",
            name="book_changes_key",
        ),
        sqlite_with_rowid=False,
    )
