"""A day's append-only logs of Avro records, under a SHA-256 chain. It knows nothing of trading.

`log` is the interface that every back end implements, and `files` is the back end on a folder.
"""

from strikelog_journal.errors import DamagedError, JournalError, NoJournalError
from strikelog_journal.log import LOGS, Batch, Journal, Log, LogName, LogWriter

__all__ = [
    "LOGS",
    "Batch",
    "DamagedError",
    "Journal",
    "JournalError",
    "Log",
    "LogName",
    "LogWriter",
    "NoJournalError",
]
