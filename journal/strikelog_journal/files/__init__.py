"""The journal in a folder: `unit-0/inputs-000001.avro` and so on, as docs/journal.md describes."""

from strikelog_journal.files.folder import SEGMENT_BYTES, FileJournal, create

__all__ = ["SEGMENT_BYTES", "FileJournal", "create"]
