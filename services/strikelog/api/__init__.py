"""The jobs of the commands, as functions. Each imports its services only when it is called."""

from strikelog.api.browsing import serve_console
from strikelog.api.clearance import clearing, clearing_table, fixml, reconcile, trade_stream
from strikelog.api.compliance import audit, audit_table, verify_tables
from strikelog.api.feeds import feed, feed_messages
from strikelog.api.incidents import book_orders, diff, explain, extract, steps, whatif
from strikelog.api.live import ClockMode, archive, credential, serve, submit
from strikelog.api.reviewing import check, events, replay, verify
from strikelog.api.running import RecordingKind, convert, roll, run, run_recording, simulate
from strikelog.api.surveillance import surveil
from strikelog.api.views import Book, Level, book, project

__all__ = [
    "Book",
    "ClockMode",
    "Level",
    "RecordingKind",
    "archive",
    "audit",
    "audit_table",
    "book",
    "book_orders",
    "check",
    "clearing",
    "clearing_table",
    "convert",
    "credential",
    "diff",
    "events",
    "explain",
    "extract",
    "feed",
    "feed_messages",
    "fixml",
    "project",
    "reconcile",
    "replay",
    "roll",
    "run",
    "run_recording",
    "serve",
    "serve_console",
    "simulate",
    "steps",
    "submit",
    "surveil",
    "trade_stream",
    "verify",
    "verify_tables",
    "whatif",
]
