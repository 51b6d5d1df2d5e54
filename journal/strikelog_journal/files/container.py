"""The bytes of a segment: an Avro object container whose every block ends in a checkpoint.

A block's deflate stream is its records, compressed, and then the checkpoint record, stored as it
is. So an Avro tool sees one more record, while the journal reads checkpoints without inflating
anything, and their CRC covers the compressed bytes, padding bits included.
"""

import json
import struct
from hashlib import sha256
from typing import Final

from isal import isal_zlib as zlib
from librt.strings import BytesWriter

from strikelog_journal.chain import MARK, Mark
from strikelog_schemas.wire import DecodeError, Reader, write_long, write_string

FORMAT: Final = 1
MAGIC: Final = b"Obj\x01"
SYNC_BYTES: Final = 16
MAX_HEADER_BYTES: Final = 1 << 20
MAX_RECORD_BYTES: Final = 8 << 20  # of one block's records, before compression
MAX_BLOCK_BYTES: Final = MAX_RECORD_BYTES + (1 << 16)

_CHECKPOINT_FIELDS: Final = (
    ("count", 8, "Records in the log so far. Numbers here are big-endian."),
    ("last_seq", 8, "The last record's sequence number."),
    ("last_time", 8, "The last record's time."),
    ("run", 4, "The run that wrote it."),
    ("digest", 32, "The SHA-256 chain so far."),
    ("crc", 4, "CRC-32 of the block's bytes up to here."),
)
TRAILER_BYTES: Final = MARK.size + 4 + SYNC_BYTES


def _sync_marker(header: bytes) -> bytes:
    """The header's checksum, in every format version. No flipped bit turns a byte of it to 0."""
    return bytes([byte | 0x11 for byte in sha256(header).digest()[:SYNC_BYTES]])


def encode_header(metadata: dict[str, str]) -> bytes:
    w = BytesWriter()
    w.write(MAGIC)
    write_long(w, len(metadata))
    for key, value in metadata.items():
        write_string(w, key)
        write_string(w, value)
    write_long(w, 0)
    return w.getvalue() + _sync_marker(w.getvalue())


def decode_header(data: bytes) -> tuple[dict[str, str], int]:
    """The metadata at the start of `data`, and the header's length with its sync marker."""
    if not data.startswith(MAGIC):
        raise DecodeError("it is not an Avro container")
    r = Reader(data)
    r.position = len(MAGIC)
    metadata = {}
    while count := r.block_count():
        for _ in range(count):
            key = r.string()
            metadata[key] = r.string()
    end = r.position
    if data[end : end + SYNC_BYTES] != _sync_marker(data[:end]):
        raise DecodeError("its checksum is wrong")
    return metadata, end + SYNC_BYTES


def with_checkpoint(schema: str) -> tuple[str, bytes]:
    """The container's schema, and the bytes that start a checkpoint record in it.

    A log's record is two longs, any nullable fields, and a union of the event types.
    """
    record = json.loads(schema)
    *envelope, union = record["fields"]
    w = BytesWriter()
    w.write(bytes(len(envelope)))
    write_long(w, len(union["type"]))
    fields = [
        {"name": name, "type": {"type": "fixed", "name": name, "size": size}, "doc": doc}
        for name, size, doc in _CHECKPOINT_FIELDS
    ]
    doc = "Ends each block. It is no event, and its seq and time are 0."
    union["type"].append(
        {"type": "record", "name": "strikelog.journal.Checkpoint", "doc": doc, "fields": fields}
    )
    return json.dumps(record, separators=(",", ":")), w.getvalue()


def without_checkpoint(schema: str) -> str:
    record = json.loads(schema)
    record["fields"][-1]["type"].pop()
    return json.dumps(record, separators=(",", ":"))


def encode_block(records: bytes, count: int, mark: Mark, lead: bytes, sync: bytes) -> bytes:
    deflater = zlib.compressobj(1, wbits=-15)
    packed = deflater.compress(records) + deflater.flush(zlib.Z_SYNC_FLUSH)
    length = len(lead) + MARK.size + 4
    body = packed + struct.pack("<BHH", 1, length, length ^ 0xFFFF) + lead + mark.pack()
    w = BytesWriter()
    write_long(w, count + 1)
    write_long(w, len(body) + 4)
    checked = w.getvalue() + body
    return checked + zlib.crc32(checked).to_bytes(4, "big") + sync


def measure_block(head: bytes) -> tuple[int, int, int]:
    """From a block's first bytes: its records, where its body starts, and its whole length."""
    r = Reader(head)
    count, size = r.long() - 1, r.long()
    if count < 0 or not TRAILER_BYTES - SYNC_BYTES <= size <= MAX_BLOCK_BYTES:
        raise DecodeError("a block's length is impossible")
    return count, r.position, r.position + size + SYNC_BYTES


def crc_holds(block: bytes) -> bool:
    end = len(block) - SYNC_BYTES - 4
    return zlib.crc32(memoryview(block)[:end]) == int.from_bytes(block[end : end + 4], "big")


def inflate(block: bytes, body: int, lead: bytes) -> bytes:
    """A block's records, without its checkpoint."""
    checkpoint = len(block) - TRAILER_BYTES - len(lead)
    inflater = zlib.decompressobj(-15)
    try:
        records = inflater.decompress(memoryview(block)[body:checkpoint], MAX_RECORD_BYTES + 1)
        if len(records) > MAX_RECORD_BYTES:
            raise DecodeError(f"a block inflates to more than {MAX_RECORD_BYTES} bytes")
        # An Avro tool must see the same records as we do, and only the checkpoint after them.
        stored = block[checkpoint:-SYNC_BYTES]
        rest = inflater.decompress(stored, len(stored) + 1)
    except zlib.error:  # type: ignore[misc]  # isal declares an instance
        raise DecodeError("a block does not inflate") from None
    if rest != stored or not inflater.eof or not stored.startswith(lead):
        raise DecodeError("a block does not end in a checkpoint")
    return records
