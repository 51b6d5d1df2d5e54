"""Finds where in the journal a run's inputs belong, so that a repeated run adds nothing twice."""

from strikelog import days
from strikelog_journal import Journal
from strikelog_schemas.inputs import Input


def last_time(journal: Journal) -> int:
    return max(journal.log(unit, "inputs").last_time for unit in range(journal.units))


def last_run(journal: Journal) -> int:
    return max(journal.log(unit, "inputs").last_run for unit in range(journal.units))


def repeated_run(journal: Journal, first: Input) -> int | None:
    """The earlier run that an appended one, which starts with this input, may be repeating."""
    latest = last_run(journal)
    if latest == 0 or first.time > last_time(journal):
        return None
    for run in range(latest, 0, -1):
        for unit in range(journal.units):
            start = journal.log(unit, "inputs").position_of_run(run)
            for recorded in next(days.read_inputs(journal, unit, start), [])[:1]:
                first.seq = recorded.seq
                if first.unit is None:
                    recorded.unit = None  # it may have been filled in
                if first == recorded:
                    return run
    # Killed between units, the last run may have written other inputs and not yet its first.
    return latest if journal.units > 1 and latest > 1 else None
