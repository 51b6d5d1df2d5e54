"""UDP datagrams in pcap and pcapng files."""

import struct
from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import Any, BinaryIO, Final

import dpkt

from strikelog.errors import InputError
from strikelog.projectors.feeds.framing import Datagram

PORT: Final = 30001
_LOOPBACK: Final = bytes([127, 0, 0, 1])
_LARGEST_BLOCK: Final = 2**20
_LAST_MICROSECOND: Final = 2**32 * 10**6 - 1
_PCAPNG: Final = b"\n\r\r\n"
_PCAP: Final = (b"\xa1\xb2\xc3\xd4", b"\xa1\xb2\x3c\x4d")
# By link type: BSD loopback, Ethernet, bare IP, and Linux's `any` device.
_LINKS: Final = {
    0: dpkt.loopback.Loopback,
    1: dpkt.ethernet.Ethernet,
    101: dpkt.ip.IP,
    108: dpkt.loopback.Loopback,
    113: dpkt.sll.SLL,
    228: dpkt.ip.IP,
    276: dpkt.sll2.SLL2,
}
# dpkt meets damage with whichever of these comes first.
_DAMAGE: Final = (
    dpkt.Error, struct.error, ValueError, LookupError, AttributeError, TypeError, RecursionError,
)  # fmt: skip


def write_capture(datagrams: Iterable[Datagram], file: BinaryIO) -> int:
    writer, count = dpkt.pcap.Writer(file, snaplen=65_535), 0
    for time_ns, data in datagrams:
        udp = dpkt.udp.UDP(sport=PORT, dport=PORT, ulen=8 + len(data), data=data)
        ip = dpkt.ip.IP(src=_LOOPBACK, dst=_LOOPBACK, p=dpkt.ip.IP_PROTO_UDP, data=udp)
        microseconds = min(max(time_ns // 1000, 0), _LAST_MICROSECOND)
        writer.writepkt(dpkt.ethernet.Ethernet(data=ip), Decimal(microseconds).scaleb(-6))
        count += 1
    return count


def is_capture(start: bytes) -> bool:
    return start == _PCAPNG or start in _PCAP or start[::-1] in _PCAP


class _Checked:
    """The file as dpkt reads it. dpkt believes any length, and takes a short read for the end."""

    def __init__(self, start: bytes, file: BinaryIO) -> None:
        self._start = start
        self._file = file
        self._has_ended = False

    def read(self, size: int) -> bytes:
        if not 0 <= size <= _LARGEST_BLOCK:
            raise InputError(f"it claims a length of {size:,} bytes, which cannot be right")
        data, self._start = self._start + self._file.read(size - len(self._start)), b""
        if self._has_ended or 0 < len(data) < size:
            raise InputError("the capture ends in the middle of it")
        self._has_ended = len(data) < size
        return data


def payloads(start: bytes, file: BinaryIO) -> Iterator[tuple[int, int, bytes | None]]:
    """Each packet's number, and its UDP port and payload if it has them. `start` has been read."""
    place = "the capture's header"
    try:
        reader = (dpkt.pcapng if start == _PCAPNG else dpkt.pcap).Reader(_Checked(start, file))
        link = _LINKS.get(reader.datalink())
        if link is None:
            raise InputError(f"link type {reader.datalink()} is not Ethernet, loopback or IP")
        place = "packet 1"
        for number, (_, frame) in enumerate(reader, 1):
            yield number, *_udp(link(frame))
            place = f"packet {number + 1}"
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
    except _DAMAGE:
        raise InputError(f"{place}: it is damaged or cut short") from None


def _udp(layer: Any) -> tuple[int, bytes | None]:
    while isinstance(layer, dpkt.Packet) and not isinstance(layer, dpkt.ip.IP | dpkt.ip6.IP6):
        layer = layer.data
    udp = getattr(layer, "data", None)
    return (udp.dport, bytes(udp.data)) if isinstance(udp, dpkt.udp.UDP) else (0, None)
