"""The audit trail's tables: orders, quotes, their steps, trades, reviews and halts."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"

TEXT = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")


def upgrade() -> None:
    _audit_order_rows()
    _audit_quote_rows()
    _audit_step_rows()
    _audit_reasons()
    _audit_leg_rows()
    _audit_auction_rows()
    _audit_trade_rows()
    _audit_review_rows()
    _audit_away_rows()
    _audit_halt_rows()
    _audit_closes()


def _audit_order_rows() -> None:
    op.create_table(
        "audit_order_rows",
        sa.Column("day", TEXT, nullable=False),
        sa.Column("unit", sa.BigInteger, nullable=False),
        sa.Column("position", sa.BigInteger, nullable=False),
        sa.Column("seq", sa.BigInteger, nullable=False),
        sa.Column("time_ns", sa.BigInteger, nullable=False),
        sa.Column("received_at", TEXT, nullable=False),
        sa.Column("order_id", sa.BigInteger),
        sa.Column("client_id", TEXT),
        sa.Column("member", TEXT),
        sa.Column("series", TEXT),
        sa.Column("underlying", TEXT),
        sa.Column("expiration", TEXT),
        sa.Column("strike_e4", sa.BigInteger),
        sa.Column("put_call", TEXT),
        sa.Column("side", TEXT),
        sa.Column("qty", sa.BigInteger),
        sa.Column("price_e4", sa.BigInteger),
        sa.Column("instructions", TEXT, nullable=False),
        sa.Column("clearing_member", TEXT),
        sa.Column("cmta", TEXT),
        sa.Column("capacity", TEXT),
        sa.Column("account", TEXT),
        sa.Column("customer", TEXT),
        sa.Column("entered_by", TEXT),
        sa.Column("open_close", TEXT),
        sa.Column("reason", TEXT),
        sa.PrimaryKeyConstraint("day", "unit", "position", name="audit_order_rows_key"),
        sqlite_with_rowid=False,
    )
    op.create_index("audit_order_rows_by_order", "audit_order_rows", ["order_id"])


def _audit_quote_rows() -> None:
    op.create_table(
        "audit_quote_rows",
        sa.Column("day", TEXT, nullable=False),
        sa.Column("unit", sa.BigInteger, nullable=False),
        sa.Column("position", sa.BigInteger, nullable=False),
        sa.Column("seq", sa.BigInteger, nullable=False),
        sa.Column("time_ns", sa.BigInteger, nullable=False),
        sa.Column("received_at", TEXT, nullable=False),
        sa.Column("client_id", TEXT),
        sa.Column("member", TEXT),
        sa.Column("series", TEXT),
        sa.Column("underlying", TEXT),
        sa.Column("bid_order_id", sa.BigInteger),
        sa.Column("bid_e4", sa.BigInteger),
        sa.Column("bid_qty", sa.BigInteger),
        sa.Column("ask_order_id", sa.BigInteger),
        sa.Column("ask_e4", sa.BigInteger),
        sa.Column("ask_qty", sa.BigInteger),
        sa.Column("instructions", TEXT, nullable=False),
        sa.Column("clearing_member", TEXT),
        sa.Column("cmta", TEXT),
        sa.Column("capacity", TEXT),
        sa.Column("account", TEXT),
        sa.Column("customer", TEXT),
        sa.Column("entered_by", TEXT),
        sa.Column("open_close", TEXT),
        sa.Column("reason", TEXT),
        sa.PrimaryKeyConstraint("day", "unit", "position", name="audit_quote_rows_key"),
        sqlite_with_rowid=False,
    )


def _audit_step_rows() -> None:
    op.create_table(
        "audit_step_rows",
        sa.Column("day", TEXT, nullable=False),
        sa.Column("unit", sa.BigInteger, nullable=False),
        sa.Column("position", sa.BigInteger, nullable=False),
        sa.Column("part", sa.BigInteger, nullable=False),
        sa.Column("seq", sa.BigInteger, nullable=False),
        sa.Column("time_ns", sa.BigInteger, nullable=False),
        sa.Column("time", TEXT, nullable=False),
        sa.Column("event", TEXT, nullable=False),
        sa.Column("order_id", sa.BigInteger),
        sa.Column("client_id", TEXT),
        sa.Column("member", TEXT),
        sa.Column("series", TEXT),
        sa.Column("side", TEXT),
        sa.Column("qty", sa.BigInteger),
        sa.Column("price_e4", sa.BigInteger),
        sa.Column("leaves", sa.BigInteger),
        sa.Column("reason", TEXT),
        sa.Column("trade_id", sa.BigInteger),
        sa.Column("detail", TEXT),
        sa.PrimaryKeyConstraint("day", "unit", "position", "part", name="audit_step_rows_key"),
        sqlite_with_rowid=False,
    )
    op.create_index("audit_step_rows_by_order", "audit_step_rows", ["order_id"])


def _audit_reasons() -> None:
    op.create_table(
        "audit_reasons",
        sa.Column("day", TEXT, nullable=False),
        sa.Column("unit", sa.BigInteger, nullable=False),
        sa.Column("reason", TEXT, nullable=False),
        sa.Column("rule", TEXT, nullable=False),
        sa.Column("meaning", TEXT, nullable=False),
        sa.PrimaryKeyConstraint("day", "unit", "reason", name="audit_reasons_key"),
        sqlite_with_rowid=False,
    )


def _audit_leg_rows() -> None:
    op.create_table(
        "audit_leg_rows",
        sa.Column("day", TEXT, nullable=False),
        sa.Column("unit", sa.BigInteger, nullable=False),
        sa.Column("position", sa.BigInteger, nullable=False),
        sa.Column("leg", sa.BigInteger, nullable=False),
        sa.Column("order_id", sa.BigInteger),
        sa.Column("series", TEXT, nullable=False),
        sa.Column("expiration", TEXT),
        sa.Column("strike_e4", sa.BigInteger),
        sa.Column("put_call", TEXT),
        sa.Column("side", TEXT, nullable=False),
        sa.Column("ratio", sa.BigInteger, nullable=False),
        sa.PrimaryKeyConstraint("day", "unit", "position", "leg", name="audit_leg_rows_key"),
        sqlite_with_rowid=False,
    )


def _audit_auction_rows() -> None:
    op.create_table(
        "audit_auction_rows",
        sa.Column("day", TEXT, nullable=False),
        sa.Column("unit", sa.BigInteger, nullable=False),
        sa.Column("auction", sa.BigInteger, nullable=False),
        sa.Column("event", TEXT, nullable=False),
        sa.Column("position", sa.BigInteger, nullable=False),
        sa.Column("seq", sa.BigInteger, nullable=False),
        sa.Column("time_ns", sa.BigInteger, nullable=False),
        sa.Column("time", TEXT, nullable=False),
        sa.Column("series", TEXT, nullable=False),
        sa.Column("reason", TEXT),
        sa.Column("order_id", sa.BigInteger),
        sa.Column("client_id", TEXT),
        sa.Column("member", TEXT),
        sa.Column("side", TEXT),
        sa.Column("qty", sa.BigInteger),
        sa.Column("price_e4", sa.BigInteger),
        sa.PrimaryKeyConstraint("day", "unit", "auction", "event", name="audit_auction_rows_key"),
        sqlite_with_rowid=False,
    )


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
