"""When a snapshot is taken, and which one a matcher starts from."""

import logging
from hashlib import sha256
from typing import Final, NamedTuple

from isal import isal_zlib
from librt.strings import BytesWriter

from strikelog.days import NEVER
from strikelog.errors import InputError
from strikelog.matcher import Matcher
from strikelog.snapshots import graph, kinds
from strikelog_journal import Journal, JournalError
from strikelog_schemas.wire import DecodeError, Reader, write_long, write_string

KIND: Final = "matcher"
LEAST_INPUTS = 100_000  # between two snapshots
# A snapshot costs about half an input for each object, so this holds it under a tenth of the work.
_INPUTS_PER_OBJECT: Final = 6
_TRADES_PER_OBJECT: Final = 8
_CHECKSUM_BYTES: Final = 32
_MOST_INFLATION: Final = 200  # a real state's is about 5
# What bytes of another shape can raise on their way into the matcher's classes.
_MISFITS: Final = (ValueError, LookupError, TypeError, OverflowError, RecursionError)


class Restored(NamedTuple):
    """A matcher that has had `seq` inputs, and has given that many outputs."""

    matcher: Matcher
    seq: int
    outputs: int


def save(journal: Journal, unit: int, kind: str, seq: int, data: bytes) -> None:
    try:
        journal.save_snapshot(unit, kind, seq, sha256(data).digest() + data)
    except (InputError, JournalError) as error:  # the day goes on without it
        logging.getLogger("strikelog").warning("no snapshot was kept: %s", error)


def load(journal: Journal, unit: int, kind: str, seq: int) -> bytes | None:
    """None if it is missing or damaged."""
    stored = journal.load_snapshot(unit, kind, seq) or b""
    data = stored[_CHECKSUM_BYTES:]
    return data if sha256(data).digest() == stored[:_CHECKSUM_BYTES] else None


def _header(journal: Journal, unit: int, seq: int, outputs: int) -> bytes:
    """Ties a snapshot to this code, and to the very inputs and outputs before it."""
    w = BytesWriter()
    write_long(w, outputs)
    write_string(w, kinds.layout())
    write_string(w, journal.log(unit, "inputs").digest_at(seq))
    write_string(w, journal.log(unit, "outputs").digest_at(outputs))
    return w.getvalue()


def nearest(journal: Journal, unit: int, seq: int | None = None) -> Restored:
    """From the last good snapshot at or before that input, or else a new matcher."""
    for taken in reversed(journal.snapshots(unit, KIND)):
        if seq is None or taken <= seq:
            restored = _restore(journal, unit, taken)
            if restored is not None:
                return restored
    return Restored(Matcher(unit), 0, 0)


def _restore(journal: Journal, unit: int, seq: int) -> Restored | None:
    data = load(journal, unit, KIND, seq)
    if data is None:
        return None
    try:
        outputs = int(Reader(data).index(NEVER))  # refuses a negative count
    except DecodeError:
        return None
    if seq > journal.log(unit, "inputs").count or outputs > journal.log(unit, "outputs").count:
        return None
    header = _header(journal, unit, seq, outputs)
    if not data.startswith(header):
        return None
    matcher = _unpack(data[len(header) :])
    return None if matcher is None else Restored(matcher, seq, outputs)


def _unpack(packed: bytes) -> Matcher | None:
    """None if it is no matcher's state: a good checksum does not show who wrote it."""
    inflater = isal_zlib.decompressobj()
    try:
        state = inflater.decompress(packed, _MOST_INFLATION * len(packed) + 1)
        return graph.decode(state) if inflater.eof else None
    except isal_zlib.error:  # type: ignore[misc]  # isal declares an instance
        return None
    except _MISFITS:
        return None


class Keeper:
    """Takes one unit's snapshots, the further apart the larger its state is."""

    def __init__(self, journal: Journal, unit: int) -> None:
        self._journal = journal
        self._unit = unit
        # The last gap stands in for the state's size, or a restart would at once pause for another.
        before, last = [0, 0, *journal.snapshots(unit, KIND)][-2:]
        self._due = last + max(LEAST_INPUTS, last - before)

    def offer(self, matcher: Matcher, seq: int, outputs: int) -> None:
        """Call it when all of the matcher's inputs and outputs are in the journal."""
        if seq < self._due:
            return
        state, objects = graph.encode(matcher)
        objects += matcher.session.trade_id // _TRADES_PER_OBJECT
        self._due = seq + max(LEAST_INPUTS, _INPUTS_PER_OBJECT * objects)
        header = _header(self._journal, self._unit, seq, outputs)
        save(self._journal, self._unit, KIND, seq, header + isal_zlib.compress(state, 1))
