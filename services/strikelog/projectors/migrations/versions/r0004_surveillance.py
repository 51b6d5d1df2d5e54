"""Surveillance alerts, and the daily tallies behind those that span units or days."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"

TEXT = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")


def upgrade() -> None:
    _surveillance_alerts()
    _surveillance_days()
    _surveillance_trade_changes()
    _surveillance_quoting()
    _surveillance_member_volumes()
    _surveillance_series()
    _surveillance_positions()
    _surveillance_exercises()


def _surveillance_alerts() -> None:
    op.create_table(
        "surveillance_alerts",
        sa.Column("day", TEXT, nullable=False),
        sa.Column("unit", sa.BigInteger, nullable=False),
        sa.Column("number", sa.BigInteger, nullable=False),
        sa.Column("seq", sa.BigInteger, nullable=False),
        sa.Column("time_ns", sa.BigInteger, nullable=False),
        sa.Column("kind", TEXT, nullable=False),
        sa.Column("rule", TEXT, nullable=False),
        sa.Column("status", TEXT, nullable=False),
        sa.Column("member", TEXT),
        sa.Column("firm", TEXT),
        sa.Column("contra", TEXT),
        sa.Column("holder", TEXT),
        sa.Column("underlying", TEXT),
        sa.Column("series", TEXT),
        sa.Column("trade_id", sa.BigInteger),
        sa.Column("qty", sa.BigInteger),
        sa.Column("allowed", sa.BigInteger),
        sa.Column("schedule", TEXT),
        sa.Column("detail", TEXT, nullable=False),
        sa.Column("evidence", TEXT, nullable=False),
        sa.PrimaryKeyConstraint("day", "unit", "number", name="surveillance_alerts_key"),
        sqlite_with_rowid=False,
    )


def _surveillance_days() -> None:
    op.create_table(
        "surveillance_days",
        sa.Column("day", TEXT, nullable=False),
        sa.Column("unit", sa.BigInteger, nullable=False),
        sa.Column("next_day", TEXT, nullable=False),
        sa.Column("close_seq", sa.BigInteger),
        sa.Column("close_ns", sa.BigInteger),
        sa.PrimaryKeyConstraint("day", "unit", name="surveillance_days_key"),
        sqlite_with_rowid=False,
    )


def _surveillance_trade_changes() -> None:
    op.create_table(
        "surveillance_trade_changes",
        sa.Column("day", TEXT, nullable=False),
        sa.Column("unit", sa.BigInteger, nullable=False),
        sa.Column("position", sa.BigInteger, nullable=False),
        sa.Column("seq", sa.BigInteger, nullable=False),
        sa.Column("trade_id", sa.BigInteger, nullable=False),
        sa.Column("change", TEXT, nullable=False),
        sa.Column("price_e4", sa.BigInteger, nullable=False),
        sa.PrimaryKeyConstraint("day", "unit", "position", name="surveillance_trade_changes_key"),
        sqlite_with_rowid=False,
    )


def _surveillance_quoting() -> None:
    op.create_table(
        "surveillance_quoting",
        sa.Column("day", TEXT, nullable=False),
        sa.Column("unit", sa.BigInteger, nullable=False),
        sa.Column("member", TEXT, nullable=False),
        sa.Column("registered", sa.BigInteger, nullable=False),
        sa.Column("continuous", sa.BigInteger, nullable=False),
        sa.Column("missed", TEXT, nullable=False),
        sa.Column("seq", sa.BigInteger, nullable=False),
        sa.Column("time_ns", sa.BigInteger, nullable=False),
        sa.Column("evidence", TEXT, nullable=False),
        sa.PrimaryKeyConstraint("day", "unit", "member", name="surveillance_quoting_key"),
        sqlite_with_rowid=False,
    )


def _surveillance_member_volumes() -> None:
    op.create_table(
        "surveillance_member_volumes",
        sa.Column("day", TEXT, nullable=False),
        sa.Column("unit", sa.BigInteger, nullable=False),
        sa.Column("member", TEXT, nullable=False),
        sa.Column("is_maker", sa.BigInteger, nullable=False),
        sa.Column("qty", sa.BigInteger, nullable=False),
        sa.Column("outside", sa.BigInteger, nullable=False),
        sa.Column("seq", sa.BigInteger, nullable=False),
        sa.Column("time_ns", sa.BigInteger, nullable=False),
        sa.Column("evidence", TEXT, nullable=False),
        sa.PrimaryKeyConstraint("day", "unit", "member", name="surveillance_member_volumes_key"),
        sqlite_with_rowid=False,
    )


def _surveillance_series() -> None:
    op.create_table(
        "surveillance_series",
        sa.Column("day", TEXT, nullable=False),
        sa.Column("unit", sa.BigInteger, nullable=False),
        sa.Column("series", TEXT, nullable=False),
        sa.Column("underlying", TEXT, nullable=False),
        sa.Column("qty", sa.BigInteger, nullable=False),
        sa.Column("delisted", sa.BigInteger, nullable=False),
        sa.Column("seq", sa.BigInteger, nullable=False),
        sa.Column("time_ns", sa.BigInteger, nullable=False),
        sa.Column("expiring_stock", sa.BigInteger, nullable=False),
        sa.Column("after_open", sa.BigInteger, nullable=False),
        sa.PrimaryKeyConstraint("day", "unit", "series", name="surveillance_series_key"),
        sqlite_with_rowid=False,
    )


def _surveillance_positions() -> None:
    op.create_table(
        "surveillance_positions",
        sa.Column("day", TEXT, nullable=False),
        sa.Column("unit", sa.BigInteger, nullable=False),
        sa.Column("underlying", TEXT, nullable=False),
        sa.Column("holder", TEXT, nullable=False),
        sa.Column("side", TEXT, nullable=False),
        sa.Column("member", TEXT, nullable=False),
        sa.Column("qty", sa.BigInteger, nullable=False),
        sa.Column("reports_hedges", sa.BigInteger, nullable=False),
        sa.Column("seq", sa.BigInteger, nullable=False),
        sa.Column("time_ns", sa.BigInteger, nullable=False),
        sa.Column("evidence", TEXT, nullable=False),
        sa.PrimaryKeyConstraint(
            "day",
            "unit",
            "underlying",
            "holder",
            "side",
            "member",
            name="surveillance_positions_key",
        ),
        sqlite_with_rowid=False,
    )


def _surveillance_exercises() -> None:
    op.create_table(
        "surveillance_exercises",
        sa.Column("day", TEXT, nullable=False),
        sa.Column("unit", sa.BigInteger, nullable=False),
        sa.Column("seq", sa.BigInteger, nullable=False),
        sa.Column("time_ns", sa.BigInteger, nullable=False),
        sa.Column("member", TEXT, nullable=False),
        sa.Column("holder", TEXT, nullable=False),
        sa.Column("underlying", TEXT, nullable=False),
        sa.Column("put_call", TEXT, nullable=False),
        sa.Column("qty", sa.BigInteger, nullable=False),
        sa.Column("allowed", sa.BigInteger),
        sa.PrimaryKeyConstraint("day", "unit", "seq", name="surveillance_exercises_key"),
        sqlite_with_rowid=False,
    )
