"""A unit's outputs from the start of the day, each with the request that caused it."""

from collections import deque
from collections.abc import Iterator

from strikelog.fix.store import Request, Store
from strikelog_journal import Journal
from strikelog_schemas import inputs, outputs
from strikelog_schemas.outputs import Output


class Following:
    """It knows the requests of the clients whose names start with `prefix`."""

    def __init__(self, journal: Journal, unit: int, prefix: str) -> None:
        self._prefix = prefix
        self._unit = unit
        self._gaps: list[tuple[str, range]] = []  # mostly the requests of other units
        logs = journal.log(unit, "inputs"), journal.log(unit, "outputs")
        self._backlog = logs[0].count, logs[1].count
        self._inputs, self._outputs = logs[0].cursor(), logs[1].cursor()
        self._own: deque[tuple[int, str, int]] = deque()
        self._held: deque[Output] = deque()
        self.position = 0  # of the next output
        self.highest: dict[str, int] = {}  # each client's last request in the journal

    def has_caught_up(self) -> bool:
        return self._inputs.position >= self._backlog[0] and self.position >= self._backlog[1]

    def poll(self, wait_s: float = 0) -> Iterator[tuple[int, Output, tuple[str, int] | None]]:
        """Each output's position, the output, and its request's client and number."""
        own, held = self._own, self._held
        if not held:
            for batch in self._outputs.poll(wait_s):
                held.extend(outputs.decode(batch.data))
        needed = max(held[0].seq if held else 0, self._backlog[0])
        if self._inputs.position < needed:
            self._read_inputs(wait_s)
        while held and held[0].seq <= self._inputs.position:
            output = held.popleft()
            while own and own[0][0] < output.seq:
                own.popleft()
            self.position += 1
            yield self.position - 1, output, own[0][1:] if own and own[0][0] == output.seq else None

    def _read_inputs(self, wait_s: float) -> None:
        for batch in self._inputs.poll(wait_s):
            for event in inputs.decode(batch.data):
                client, _, number = (event.ref or "").rpartition(":")
                if client.startswith(self._prefix) and number.isdecimal():
                    name = client.removeprefix(self._prefix)
                    self._own.append((event.seq, name, int(number)))
                    if gap := range(self.highest.get(name, 0) + 1, int(number)):
                        self._gaps.append((name, gap))
                    self.highest[name] = int(number)

    def take_lost(self, store: Store) -> list[Request]:
        """Remove the requests that a later one has overtaken: the sequencer will never take them.

        The queue is not synced, so a power cut can lose a request and keep the next.
        """
        gaps, self._gaps = self._gaps, []
        return [lost for name, gap in gaps for lost in store.remove_requests(name, self._unit, gap)]

    def close(self) -> None:
        self._inputs.close()
        self._outputs.close()
