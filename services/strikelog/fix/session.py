"""The session layer, for either end, with no I/O.

Every message is stored first and is written by `pull`, which the caller runs after committing the
store. So a reader that is slow or absent costs no memory, and a resend is only a second pointer.
"""

from collections import Counter
from typing import Final

from strikelog.fix import wire
from strikelog.fix.store import Sent, Store
from strikelog.fix.wire import Fields, Message, TagError
from strikelog.values.times import SECOND

ADMIN: Final = frozenset("012345A")
MAX_HEARTBEAT_S: Final = 300
_CLOCKS_DIFFER_NS: Final = 120 * SECOND
_PULL: Final = 256
_LONGEST_TEXT: Final = 200
_GROUP_TAGS: Final = frozenset([654, 600, 608, 611, 612, 623, 624, 564, 566, 637, 58])


class Session:
    def __init__(self, store: Store, ours: str, theirs: str) -> None:
        self._store = store
        self.ours = ours
        self.name = theirs
        self.logged_on = False
        self.ending: str | None = None  # why the connection is to be closed, once all is written
        self._heartbeat_ns = 0
        self._heard_ns = self._spoke_ns = 0
        self._tested_ns = 0  # when a test request went, if nothing has been heard since
        self._gap_end = 0  # a resend has been asked for, up to this number
        self._gap_ns = 0  # when that was, or when the gap last shrank
        self._logon = 0  # the number of ours, which nothing may overtake
        self._next = 0  # to write
        self._last = 0  # to write before closing
        self._resending = range(0)

    def _counter(self, kind: str) -> int:
        return self._store.counter(f"{kind} {self.name}")

    def _set(self, kind: str, value: int) -> None:
        self._store.set_counter(f"{kind} {self.name}", value)

    def send(self, kind: str, fields: Fields, now_ns: int) -> None:
        """Connected or not. What is missed is asked for after the next logon."""
        self._add(kind, wire.encode(fields), now_ns)

    def _add(self, kind: str, body: bytes, now_ns: int) -> None:
        seq = self._counter("out") + 1
        self._set("out", seq)
        self._store.add_sent(self.name, Sent(seq, kind, body, now_ns))
        self._spoke_ns = now_ns

    def connect(self, now_ns: int) -> None:
        self._heard_ns = now_ns
        self.logged_on, self.ending, self._tested_ns = False, None, 0
        self._gap_end, self._resending = 0, range(0)
        self._next = self._logon = self._counter("out") + 1

    def disconnect(self) -> None:
        self.logged_on, self._next, self._resending = False, 0, range(0)

    def log_out(self, text: str, now_ns: int) -> None:
        if self.ending is None:
            self.send("5", [(58, text)], now_ns)
            self.logged_on, self.ending, self._last = False, text, self._counter("out")
            self._resending = range(0)

    def log_on(self, heartbeat_s: int, now_ns: int) -> None:
        """As the initiator. The credential is added by `pull`, and so is never stored."""
        self._heartbeat_ns = heartbeat_s * SECOND
        self.send("A", [(98, 0), (108, heartbeat_s)], now_ns)

    def take_logon(self, message: Message, now_ns: int, *, answer: bool) -> None:
        """The other end's first message, once it is known to be theirs."""
        try:
            seq, heartbeat_s = message.number(34), message.number(108)
            self._check_header(message, now_ns)
            if not 1 <= heartbeat_s <= MAX_HEARTBEAT_S:
                raise TagError(108, f"it must be from 1 to {MAX_HEARTBEAT_S} seconds")
            if message.get(98) not in (None, "0"):
                raise TagError(98, "it takes 0: encryption is by TLS")
            if message.flag(141) and seq != 1:
                raise TagError(34, "a reset starts from 1")
        except TagError as error:
            self.log_out(str(error), now_ns)
            return
        missed = self._reset() if answer and message.flag(141) else []
        if seq <= self._counter("in"):
            self._too_low(seq, now_ns)
            return
        if answer:
            self._heartbeat_ns = heartbeat_s * SECOND
            self._next = self._logon = self._counter("out") + 1
            self.send("A", [(98, 0), (108, heartbeat_s), (141, message.get(141))], now_ns)
        for sent in missed:
            self._add(sent.type, b"97=Y\x01" + sent.body.removeprefix(b"97=Y\x01"), now_ns)
        self.logged_on, self._heard_ns = True, now_ns
        self._is_next(seq, now_ns)

    def _reset(self) -> list[Sent]:
        """Start both counts again. Returns the reports that may never have been written."""
        unwritten = self._store.sent(self.name, self._counter("written") + 1, -1)
        self._store.forget_sent(self.name)
        self._gap_end, self._resending = 0, range(0)
        for kind in ("in", "out", "written"):
            self._set(kind, 0)
        return [sent for sent in unwritten if sent.type not in ADMIN]

    def _too_low(self, seq: int, now_ns: int) -> None:
        self.log_out(
            f"MsgSeqNum too low, expecting {self._counter('in') + 1} but received {seq}", now_ns
        )

    def _is_next(self, seq: int, now_ns: int) -> bool:
        """Count it if so. A later one is dropped, since the resend will bring it again."""
        expected = self._counter("in") + 1
        if seq == expected:
            self._set("in", seq)
            self._gap_ns = now_ns
            return True
        # The resend itself can be garbled, and then every later message would be dropped.
        if self._gap_end < expected or now_ns - self._gap_ns > self._heartbeat_ns:
            self._gap_end, self._gap_ns = seq, now_ns
            self.send("2", [(7, expected), (16, 0)], now_ns)
        return False

    def _check_header(self, message: Message, now_ns: int) -> None:
        if (message.text(49), message.text(56)) != (self.name, self.ours):
            raise TagError(
                56 if message.get(49) == self.name else 49,
                "it is not this session's",
                wire.BAD_COMP_ID,
            )
        sent_ns = message.time_ns(52)
        if abs(sent_ns - now_ns) > _CLOCKS_DIFFER_NS:
            raise TagError(52, "it is over two minutes from our clock", wire.BAD_SENDING_TIME)
        if message.flag(43) and message.type != "4" and message.time_ns(122) > sent_ns:
            raise TagError(122, "it is after SendingTime", wire.BAD_SENDING_TIME)

    def receive(self, message: Message, now_ns: int) -> bool:
        """True for an application message that is next in sequence, and so new."""
        if not self.logged_on:
            return False
        self._heard_ns, self._tested_ns = now_ns, 0
        try:
            seq = message.number(34)
        except TagError as error:
            self.log_out(str(error), now_ns)
            return False
        kind = message.type
        resets = kind == "4" and not message.flag(123)
        if kind == "A" and message.flag(141) and not message.flag(43):
            self.take_logon(message, now_ns, answer=True)
            return False
        repeated = seq <= self._counter("in") and not resets
        if repeated and not message.flag(43):
            self._too_low(seq, now_ns)
            return False
        # These are served across a gap, or two ends with gaps would wait for each other.
        if not (repeated or resets or self._is_next(seq, now_ns) or kind in ("2", "5")):
            return False
        try:
            self._check_header(message, now_ns)
            if repeated:
                return False
            _check_fields(message)
            if kind not in ADMIN:
                return True
            self._administer(message, now_ns)
        except TagError as error:
            self.reject(message, error, now_ns)
            if error.code in (wire.BAD_COMP_ID, wire.BAD_SENDING_TIME):
                self.log_out(str(error), now_ns)
        return False

    def reject(self, message: Message, error: TagError, now_ns: int) -> None:
        about: Fields = [(45, message.get(34)), (371, error.tag or None), (372, message.type[:8])]
        self.send("3", [*about, (373, error.code), (58, error)], now_ns)

    def _administer(self, message: Message, now_ns: int) -> None:
        if message.type == "1":
            self.send("0", [(112, message.text(112))], now_ns)
        elif message.type == "2":
            first, last = message.number(7), message.number(16)
            if first == 0 or 0 < last < first:
                raise TagError(7, "it does not start a range")
            self._resend(first, last)
        elif message.type == "4":
            if message.number(36) <= self._counter("in"):
                raise TagError(36, "a sequence number cannot go back")
            self._set("in", message.number(36) - 1)
        elif message.type == "5":
            asked_for = self._resending
            self.log_out((message.get(58) or "logged out")[:_LONGEST_TEXT], now_ns)
            self._resending = asked_for
        elif message.type == "A":
            self.log_out("already logged on", now_ns)

    def _resend(self, first: int, last: int) -> None:
        """What has yet to be written follows anyway. A resend in progress is widened."""
        stop = max(self._next, self._logon + 1)
        stop = min(last + 1, stop) if last else stop
        if self._resending:
            first, stop = min(first, self._resending.start), max(stop, self._resending.stop)
        self._resending = range(first, stop)

    def tick(self, now_ns: int) -> None:
        if not self.logged_on:
            return
        patience_ns = self._heartbeat_ns * 6 // 5
        # Timed from the test request, since the silence may have been a stall of our own.
        if self._tested_ns and now_ns - self._tested_ns >= patience_ns:
            self.log_out("no answer to a test request", now_ns)
        elif not self._tested_ns and now_ns - self._heard_ns > patience_ns:
            self._tested_ns = now_ns
            self.send("1", [(112, wire.format_time(now_ns))], now_ns)
        elif now_ns - self._spoke_ns >= self._heartbeat_ns:
            self.send("0", [], now_ns)

    def _end(self) -> int:
        return self._counter("out") if self.ending is None else self._last

    def has_output(self) -> bool:
        return bool(self._resending) or 0 < self._next <= self._end()

    def pull(self, now_ns: int, credential: str | None = None) -> bytes:
        """Some of what is due on the connection. Call it only when the store is committed."""
        now = wire.format_time(now_ns)
        if self._resending and self._next > self._logon:
            return self._pull_again(now)
        most = 1 if self._resending else min(_PULL, self._end() - self._next + 1)
        due = self._store.sent(self.name, self._next, most)
        if self._counter("written") + 1 >= self._next:
            self._set("written", self._next + len(due) - 1)
        self._next += len(due)
        secret = (
            wire.encode([(95, len(credential.encode())), (96, credential)]) if credential else b""
        )
        return b"".join(
            [
                self._frame(s.type, s.seq, now, s.body + (secret if s.type == "A" else b""))
                for s in due
            ]
        )

    def _pull_again(self, now: str) -> bytes:
        """Reports go again as they were, and session messages become gap fills."""
        some, self._resending = self._resending[:_PULL], self._resending[_PULL:]
        frames, at = [], some.start
        due = [s for s in self._store.sent(self.name, at, len(some)) if s.type not in ADMIN]
        for sent in [*due, Sent(some.stop, "", b"", 0)]:
            if at < sent.seq:
                gap = wire.encode([(43, "Y"), (122, now), (123, "Y"), (36, sent.seq)])
                frames.append(self._frame("4", at, now, gap))
            if sent.type:
                first = wire.encode([(43, "Y"), (122, min(wire.format_time(sent.time_ns), now))])
                frames.append(self._frame(sent.type, sent.seq, now, first + sent.body))
            at = sent.seq + 1
        if some.start <= self._counter("written") + 1:
            self._set("written", max(some.stop - 1, self._counter("written")))
        return b"".join(frames)

    def _frame(self, kind: str, seq: int, now: str, body: bytes) -> bytes:
        return wire.frame(
            wire.encode([(35, kind), (34, seq), (49, self.ours), (52, now), (56, self.name)]) + body
        )


def _check_fields(message: Message) -> None:
    if message.fault is not None:
        raise message.fault
    for tag, count in Counter([tag for tag, _ in message.fields]).items():
        if count > 1 and tag not in _GROUP_TAGS:
            raise TagError(tag, "it appears more than once")
