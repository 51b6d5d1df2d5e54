"""Clearing's tables: trades and their changes, positions and exercise instructions."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"

TEXT = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")


def upgrade() -> None:
    _clearing_trade_rows()
    _clearing_package_rows()
    _clearing_change_rows()
    _clearing_review_rows()
    _clearing_opening_rows()
    _clearing_exercise_rows()
    _clearing_rename_rows()
    _clearing_print_rows()


def _clearing_trade_rows() -> None:
    op.create_table(
        "clearing_trade_rows",
        sa.Column("day", TEXT, nullable=False),
        sa.Column("unit", sa.BigInteger, nullable=False),
        sa.Column("trade_id", sa.BigInteger, nullable=False),
        sa.Column("position", sa.BigInteger, nullable=False),
        sa.Column("seq", sa.BigInteger, nullable=False),
        sa.Column("time_ns", sa.BigInteger, nullable=False),
        sa.Column("traded_at", TEXT, nullable=False),
        sa.Column("series", TEXT, nullable=False),
        sa.Column("underlying", TEXT, nullable=False),
        sa.Column("expiration", TEXT),
        sa.Column("strike_e4", sa.BigInteger),
        sa.Column("put_call", TEXT),
        sa.Column("qty", sa.BigInteger, nullable=False),
        sa.Column("price_e4", sa.BigInteger, nullable=False),
        sa.Column("multiplier", sa.BigInteger, nullable=False),
        sa.Column("kind", TEXT, nullable=False),
        sa.Column("parent", sa.BigInteger),
        sa.Column("package", sa.BigInteger),
        sa.Column("buy_member", TEXT, nullable=False),
        sa.Column("buy_client_id", TEXT, nullable=False),
        sa.Column("buy_order_id", sa.BigInteger, nullable=False),
        sa.Column("buy_clearing_member", TEXT),
        sa.Column("buy_cmta", TEXT),
        sa.Column("buy_account", TEXT),
        sa.Column("buy_customer", TEXT),
        sa.Column("buy_capacity", TEXT),
        sa.Column("buy_open_close", TEXT),
        sa.Column("sell_member", TEXT, nullable=False),
        sa.Column("sell_client_id", TEXT, nullable=False),
        sa.Column("sell_order_id", sa.BigInteger, nullable=False),
        sa.Column("sell_clearing_member", TEXT),
        sa.Column("sell_cmta", TEXT),
        sa.Column("sell_account", TEXT),
        sa.Column("sell_customer", TEXT),
        sa.Column("sell_capacity", TEXT),
        sa.Column("sell_open_close", TEXT),
        sa.PrimaryKeyConstraint("day", "unit", "trade_id", name="clearing_trade_rows_key"),
        sqlite_with_rowid=False,
    )


def _clearing_package_rows() -> None:
    op.create_table(
        "clearing_package_rows",
        sa.Column("day", TEXT, nullable=False),
        sa.Column("unit", sa.BigInteger, nullable=False),
        sa.Column("package", sa.BigInteger, nullable=False),
        sa.Column("strategy", TEXT, nullable=False),
        sa.Column("strategy_qty", sa.BigInteger, nullable=False),
        sa.Column("net_price_e4", sa.BigInteger, nullable=False),
        sa.PrimaryKeyConstraint("day", "unit", "package", name="clearing_package_rows_key"),
        sqlite_with_rowid=False,
    )


def _clearing_change_rows() -> None:
    op.create_table(
        "clearing_change_rows",
        sa.Column("day", TEXT, nullable=False),
        sa.Column("unit", sa.BigInteger, nullable=False),
        sa.Column("position", sa.BigInteger, nullable=False),
        sa.Column("seq", sa.BigInteger, nullable=False),
        sa.Column("time_ns", sa.BigInteger, nullable=False),
        sa.Column("recorded_at", TEXT, nullable=False),
        sa.Column("trade_id", sa.BigInteger, nullable=False),
        sa.Column("change", TEXT, nullable=False),
        sa.Column("reason", TEXT),
        sa.Column("side", TEXT),
        sa.Column("price_e4", sa.BigInteger, nullable=False),
        sa.Column("buy_clearing_member", TEXT),
        sa.Column("buy_cmta", TEXT),
        sa.Column("buy_account", TEXT),
        sa.Column("sell_clearing_member", TEXT),
        sa.Column("sell_cmta", TEXT),
        sa.Column("sell_account", TEXT),
        sa.PrimaryKeyConstraint(
            "day", "unit", "trade_id", "position", name="clearing_change_rows_key"
        ),
        sqlite_with_rowid=False,
    )


def _clearing_review_rows() -> None:
    op.create_table(
        "clearing_review_rows",
        sa.Column("day", TEXT, nullable=False),
        sa.Column("unit", sa.BigInteger, nullable=False),
        sa.Column("position", sa.BigInteger, nullable=False),
        sa.Column("seq", sa.BigInteger, nullable=False),
        sa.Column("time_ns", sa.BigInteger, nullable=False),
        sa.Column("recorded_at", TEXT, nullable=False),
        sa.Column("trade_id", sa.BigInteger, nullable=False),
        sa.Column("series", TEXT, nullable=False),
        sa.Column("step", TEXT, nullable=False),
        sa.Column("member", TEXT),
        sa.Column("clearing_member", TEXT),
        sa.Column("theoretical_e4", sa.BigInteger),
        sa.Column("new_price_e4", sa.BigInteger),
        sa.Column("deadline", TEXT),
        sa.Column("fee_e4", sa.BigInteger),
        sa.PrimaryKeyConstraint("day", "unit", "position", name="clearing_review_rows_key"),
        sqlite_with_rowid=False,
    )


def _clearing_opening_rows() -> None:
    op.create_table(
        "clearing_opening_rows",
        sa.Column("day", TEXT, nullable=False),
        sa.Column("unit", sa.BigInteger, nullable=False),
        sa.Column("position", sa.BigInteger, nullable=False),
        sa.Column("seq", sa.BigInteger, nullable=False),
        sa.Column("time_ns", sa.BigInteger, nullable=False),
        sa.Column("recorded_at", TEXT, nullable=False),
        sa.Column("carrying_member", TEXT),
        sa.Column("member", TEXT, nullable=False),
        sa.Column("account", TEXT),
        sa.Column("customer", TEXT),
        sa.Column("capacity", TEXT),
        sa.Column("series", TEXT, nullable=False),
        sa.Column("underlying", TEXT, nullable=False),
        sa.Column("qty", sa.BigInteger, nullable=False),
        sa.PrimaryKeyConstraint("day", "unit", "position", name="clearing_opening_rows_key"),
        sqlite_with_rowid=False,
    )


def _clearing_exercise_rows() -> None:
    op.create_table(
        "clearing_exercise_rows",
        sa.Column("day", TEXT, nullable=False),
        sa.Column("unit", sa.BigInteger, nullable=False),
        sa.Column("position", sa.BigInteger, nullable=False),
        sa.Column("seq", sa.BigInteger, nullable=False),
        sa.Column("time_ns", sa.BigInteger, nullable=False),
        sa.Column("recorded_at", TEXT, nullable=False),
        sa.Column("carrying_member", TEXT),
        sa.Column("member", TEXT, nullable=False),
        sa.Column("account", TEXT),
        sa.Column("customer", TEXT),
        sa.Column("capacity", TEXT),
        sa.Column("series", TEXT, nullable=False),
        sa.Column("underlying", TEXT, nullable=False),
        sa.Column("qty", sa.BigInteger, nullable=False),
        sa.Column("client_id", TEXT, nullable=False),
        sa.Column("kind", TEXT, nullable=False),
        sa.Column("decided_at", TEXT, nullable=False),
        sa.Column("cutoff", TEXT),
        sa.Column("late", sa.BigInteger, nullable=False),
        sa.Column("effective", sa.BigInteger, nullable=False),
        sa.Column("memorandum", TEXT),
        sa.PrimaryKeyConstraint(
            "day", "unit", "member", "client_id", "position", name="clearing_exercise_rows_key"
        ),
        sqlite_with_rowid=False,
    )


def _clearing_rename_rows() -> None:
    op.create_table(
        "clearing_rename_rows",
        sa.Column("day", TEXT, nullable=False),
        sa.Column("unit", sa.BigInteger, nullable=False),
        sa.Column("old_series", TEXT, nullable=False),
        sa.Column("series", TEXT, nullable=False),
        sa.Column("underlying", TEXT, nullable=False),
        sa.PrimaryKeyConstraint("day", "unit", "old_series", name="clearing_rename_rows_key"),
        sqlite_with_rowid=False,
    )


def _clearing_print_rows() -> None:
    op.create_table(
        "clearing_print_rows",
        sa.Column("day", TEXT, nullable=False),
        sa.Column("unit", sa.BigInteger, nullable=False),
        sa.Column("underlying", TEXT, nullable=False),
        sa.Column("time_ns", sa.BigInteger, nullable=False),
        sa.Column("last_e4", sa.BigInteger, nullable=False),
        sa.PrimaryKeyConstraint("day", "unit", "underlying", name="clearing_print_rows_key"),
        sqlite_with_rowid=False,
    )
