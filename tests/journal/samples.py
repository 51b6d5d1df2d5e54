"""Records to journal, and ways to write, read and tamper with them."""

from strikelog_journal import files
from strikelog_journal.files import container
from strikelog_journal.files.segment import Segment
from strikelog_schemas import inputs
from strikelog_schemas.records import encode_with_ends


def cancels(start, stop):
    """The records at these positions. Three in a row share a time."""
    events = [inputs.Cancel(1000 + n // 3, f"O{n}", "FRMA") for n in range(start, stop)]
    for n, event in enumerate(events, start + 1):
        event.seq = n
    return events


def write(journal, *bounds, unit=0, run=1):
    """Appends once for each pair of neighbouring positions."""
    with journal.writing(unit) as writers:
        for start, stop in zip(bounds, bounds[1:], strict=False):  # noqa: RUF007
            writers["inputs"].append(*encode_with_ends(cancels(start, stop)), run)


def read(journal, start=0, unit=0):
    batches = journal.log(unit, "inputs").read(start)
    return [event for batch in batches for event in inputs.decode(batch.data)]


def new_folder(folder, units=1, segment_bytes=files.SEGMENT_BYTES):
    files.create(folder, units, 1)
    return files.FileJournal(folder, segment_bytes=segment_bytes)


def blocks_of(path):
    segment = Segment(path)
    segment.scan()
    return segment, segment.blocks


def rewrite(path, index, change):
    """Changes one block's records, and gives it a valid checksum."""
    segment, blocks = blocks_of(path)
    ((block, records),) = segment.read([blocks[index]])
    forged = container.encode_block(
        change(records), block.records, block.after, segment.lead, segment.sync
    )
    data = path.read_bytes()
    path.write_bytes(data[: block.offset] + forged + data[block.offset + block.length :])
