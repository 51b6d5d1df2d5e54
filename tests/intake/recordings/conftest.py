from types import SimpleNamespace

import pytest

from strikelog.intake.recordings import import_file
from strikelog.matcher import Matcher
from strikelog_schemas import inputs, outputs

NAMES = {"lobster": "ABC_2024-03-12_34200000_57600000_message_5.csv"}


@pytest.fixture
def drive(tmp_path):
    """Imports a file, or text saved as one, and runs it through a matcher."""

    def run(kind, content, *, name=None, encoding="utf-8", **options):
        path = content
        if isinstance(content, str):
            path = tmp_path / (name or NAMES.get(kind, "recording.csv"))
            path.write_bytes(content.encode(encoding))
        recording = import_file(kind, path, **options)
        sent = [event for batch in recording.batches() for event in batch]
        made = Matcher().apply_all(sent)
        recording.observe(0, made)
        assert [event.time for event in sent] == sorted(event.time for event in sent)
        return SimpleNamespace(
            recording=recording,
            inputs=sent,
            outputs=made,
            score=(recording.agreed, recording.executions),
            report="\n".join(recording.report()),
            orders=[each for each in sent if isinstance(each, inputs.Order)],
            cancels=[(each.id, each.qty) for each in sent if isinstance(each, inputs.Cancel)],
            trades=[
                (each.buy, each.sell, each.qty, each.price)
                for each in made
                if isinstance(each, outputs.Trade)
            ],
            rejects=[each.reason for each in made if isinstance(each, outputs.Rejected)],
        )

    return run
