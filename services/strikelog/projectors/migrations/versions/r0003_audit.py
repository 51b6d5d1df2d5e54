"""The audit trail's trades, reviews, fills at other exchanges and halts."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"

TEXT = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")


def upgrade() -> None:
    _audit_trade_rows()
    _audit_review_rows()
    _audit_away_rows()
    _audit_halt_rows()
    _audit_closes()


def _audit_trade_rows() -> None:
    op.create_table(
        "audit_trade_rows",
        sa.Column("day", TEXT, nullable=False),
        sa.Column("unit", sa.BigInteger, nullable=False),
        sa.Column("trade_id", sa.BigInteger, nullable=False),
        sa.Column("position", sa.BigInteger, nullable=False),
        sa.Column("event", TEXT, nullable=False),
        sa.Column("time_ns", sa.BigInteger, nullable=False),
        sa.Column("traded_at", TEXT, nullable=False),
        sa.Column("series", TEXT, nullable=False),
        sa.Column("underlying", TEXT, nullable=False),
        sa.Column("expiration", TEXT),
        sa.Column("strike_e4", sa.BigInteger),
        sa.Column("put_call", TEXT),
        sa.Column("qty", sa.BigInteger, nullable=False),
        sa.Column("price_e4", sa.BigInteger, nullable=False),
        sa.Column("buy_order_id", sa.BigInteger, nullable=False),
        sa.Column("buy_client_id", TEXT, nullable=False),
        sa.Column("buy_member", TEXT, nullable=False),
        sa.Column("buy_clearing_member", TEXT),
        sa.Column("buy_cmta", TEXT),
        sa.Column("buy_capacity", TEXT),
        sa.Column("buy_account", TEXT),
        sa.Column("buy_customer", TEXT),
        sa.Column("buy_open_close", TEXT),
        sa.Column("sell_order_id", sa.BigInteger, nullable=False),
        sa.Column("sell_client_id", TEXT, nullable=False),
        sa.Column("sell_member", TEXT, nullable=False),
        sa.Column("sell_clearing_member", TEXT),
        sa.Column("sell_cmta", TEXT),
        sa.Column("sell_capacity", TEXT),
        sa.Column("sell_account", TEXT),
        sa.Column("sell_customer", TEXT),
        sa.Column("sell_open_close", TEXT),
        sa.PrimaryKeyConstraint("day", "unit", "trade_id", "position", name="audit_trade_rows_key"),
        sqlite_with_rowid=False,
    )


def _audit_review_rows() -> None:
    op.create_table(
        "audit_review_rows",
        sa.Column("day", TEXT, nullable=False),
        sa.Column("unit", sa.BigInteger, nullable=False),
        sa.Column("position", sa.BigInteger, nullable=False),
        sa.Column("seq", sa.BigInteger, nullable=False),
        sa.Column("time_ns", sa.BigInteger, nullable=False),
        sa.Column("time", TEXT, nullable=False),
        sa.Column("event", TEXT, nullable=False),
        sa.Column("trade_id", sa.BigInteger),
        sa.Column("reason", TEXT),
        sa.Column("member", TEXT),
        sa.Column("claim_id", TEXT),
        sa.Column("side", TEXT),
        sa.Column("price_e4", sa.BigInteger),
        sa.Column("old_price_e4", sa.BigInteger),
        sa.Column("theoretical_e4", sa.BigInteger),
        sa.Column("new_price_e4", sa.BigInteger),
        sa.Column("deadline", TEXT),
        sa.Column("fee_e4", sa.BigInteger),
        sa.Column("detail", TEXT),
        sa.PrimaryKeyConstraint("day", "unit", "position", name="audit_review_rows_key"),
        sqlite_with_rowid=False,
    )


def _audit_away_rows() -> None:
    op.create_table(
        "audit_away_rows",
        sa.Column("day", TEXT, nullable=False),
        sa.Column("unit", sa.BigInteger, nullable=False),
        sa.Column("position", sa.BigInteger, nullable=False),
        sa.Column("time_ns", sa.BigInteger, nullable=False),
        sa.Column("traded_at", TEXT, nullable=False),
        sa.Column("order_id", sa.BigInteger, nullable=False),
        sa.Column("client_id", TEXT, nullable=False),
        sa.Column("venue", TEXT, nullable=False),
        sa.Column("qty", sa.BigInteger, nullable=False),
        sa.Column("price_e4", sa.BigInteger),
        sa.PrimaryKeyConstraint("day", "unit", "position", name="audit_away_rows_key"),
        sqlite_with_rowid=False,
    )


def _audit_halt_rows() -> None:
    op.create_table(
        "audit_halt_rows",
        sa.Column("day", TEXT, nullable=False),
        sa.Column("unit", sa.BigInteger, nullable=False),
        sa.Column("position", sa.BigInteger, nullable=False),
        sa.Column("seq", sa.BigInteger, nullable=False),
        sa.Column("time_ns", sa.BigInteger, nullable=False),
        sa.Column("halted_at", TEXT, nullable=False),
        sa.Column("root", TEXT),
        sa.Column("series", TEXT),
        sa.Column("regulatory", sa.BigInteger, nullable=False),
        sa.Column("cause", TEXT, nullable=False),
        sa.Column("status", TEXT, nullable=False),
        sa.Column("ended_at", TEXT),
        sa.Column("length_ns", sa.BigInteger),
        sa.PrimaryKeyConstraint("day", "unit", "position", name="audit_halt_rows_key"),
        sqlite_with_rowid=False,
    )


def _audit_closes() -> None:
    op.create_table(
        "audit_closes",
        sa.Column("day", TEXT, nullable=False),
        sa.Column("unit", sa.BigInteger, nullable=False),
        sa.Column("close_ns", sa.BigInteger, nullable=False),
        sa.PrimaryKeyConstraint("day", "unit", name="audit_closes_key"),
        sqlite_with_rowid=False,
    )
