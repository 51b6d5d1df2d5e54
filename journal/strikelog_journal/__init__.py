"""A day's append-only logs of Avro records, under a SHA-256 chain. It knows nothing of trading.

`log` is the interface that every back end implements, and `files` and `kafka` are the back ends.
"""

from strikelog_journal.errors import DamagedError, FencedError, JournalError, NoJournalError
from strikelog_journal.log import LOGS, Batch, Cursor, Journal, Log, LogName, LogWriter

__all__ = [
    "LOGS",
    "Batch",
    "Cursor",
    "DamagedError",
    "FencedError",
    "Journal",
    "JournalError",
    "Log",
    "LogName",
    "LogWriter",
    "NoJournalError",
]
