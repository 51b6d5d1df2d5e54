"""A strict subscriber, written from the published offsets. It shares no code with the feeds."""

from collections import Counter, defaultdict

LENGTHS = {
    0x20: 6, 0x21: 34, 0x22: 26, 0x2F: 50, 0x23: 27, 0x24: 39, 0x25: 18, 0x26: 16, 0x27: 27,
    0x28: 19, 0x29: 14, 0x2A: 42, 0x2B: 34, 0x2C: 14, 0x2D: 6, 0x2E: 38, 0x31: 18, 0xD1: 64,
    0x96: 27, 0xAD: 47, 0xAE: 14, 0xAF: 34, 0xD4: 20, 0xD5: 30, 0xD6: 25, 0xD7: 45, 0xB8: 37,
}  # fmt: skip
SHARED = {0x20, 0x2D, 0x2E, 0x31, 0x96}
BY_ORDER = {*range(0x21, 0x2C), 0x2F}
ALLOWED = {
    "pitch": SHARED | BY_ORDER | {0x2C},
    "top": SHARED | {0xD4, 0xD5, 0xD6, 0xD7, 0xB8},
    "complex": SHARED | BY_ORDER | {0x9A, 0xD1, 0xAD, 0xAE, 0xAF},
}


def number(data, at, size, signed=False):
    return int.from_bytes(data[at : at + size], "little", signed=signed)


def split(data):
    at = 0
    while at < len(data):
        yield data[at : at + number(data, at, 2)]
        at += number(data, at, 2)


class Receiver:
    def __init__(self, kind):
        self.kind = kind
        self.next = defaultdict(lambda: 1)
        self.seconds, self.ended, self.seen = {}, set(), Counter()
        self.names, self.status = {}, {}
        self.orders, self.used_ids = {}, set()
        self.levels = Counter()  # by series, side and price
        self.customers = Counter()
        self.tops = {}  # by series and side: price, size, customers' size
        self.trades, self.exec_ids = {}, set()  # those that stand: series, price, size
        self.volumes = Counter()
        self.auctions = {}

    def time_of(self, datagram):
        """Nanoseconds since midnight, before it has been taken. None if it has no time."""
        if number(datagram, 4, 4) == 0:
            return None
        if datagram[9] == 0x20:
            return number(datagram, 10, 4) * 10**9 + number(datagram, 16, 4)
        return self.seconds[datagram[3]] * 10**9 + number(datagram, 10, 4)

    def take(self, datagram):
        count, unit, sequence = datagram[2], datagram[3], number(datagram, 4, 4)
        assert number(datagram, 0, 2) == len(datagram) <= 1500 - 28
        assert unit >= 1
        assert unit not in self.ended
        if sequence:
            assert sequence == self.next[unit]
            self.next[unit] += count
        at = 8
        for _ in range(count):
            m = datagram[at : at + datagram[at]]
            assert m[1] in ALLOWED[self.kind]
            assert len(m) == (25 + 13 * m[24] if m[1] == 0x9A else LENGTHS[m[1]])
            assert m[1] == 0x9A or (m[1] == 0x2E) == (sequence == 0)
            assert m[1] in (0x20, 0x2E) or number(m, 2, 4) < 10**9
            self.seen[m[1]] += 1
            self.message(unit, m)
            at += len(m)
        assert at == len(datagram)

    def message(self, unit, m):
        if m[1] == 0x20:
            assert number(m, 2, 4) > self.seconds.get(unit, -1)
            self.seconds[unit] = number(m, 2, 4)
        elif m[1] == 0x2D:
            self.ended.add(unit)
        elif m[1] == 0x2E:
            self.names[m[2:8]] = m[8:14].decode().rstrip() + m[14:29].decode()
        elif m[1] == 0x9A:
            legs = [(number(m, at + 8, 4, True), m[at : at + 6]) for at in range(25, len(m), 13)]
            self.names[m[6:12]] = ",".join(f"{ratio:+}:{self.names[leg]}" for ratio, leg in legs)
        elif m[1] == 0x31:
            assert m[14] in (b"QTH" if self.kind == "complex" else b"QRTH")
            self.status[self.names[m[6:12]]] = chr(m[14])
        elif m[1] in (0xAD, 0xAE, 0xAF):
            self.auction(m)
        elif m[1] in (0xD4, 0xD5, 0xD6, 0xD7, 0xB8):
            self.top(m)
        elif m[1] == 0x2C:
            del self.trades[number(m, 6, 8)]
        elif m[1] in BY_ORDER:
            self.order(m)

    def price(self, m, at, short):
        return number(m, at, 2 if short else 8, self.kind == "complex") * (100 if short else 1)

    def order(self, m):
        code, order_id = m[1], number(m, 6, 8)
        short = code in (0x22, 0x26, 0x28, 0x2B)
        size = 2 if short else 4
        if code in (0x21, 0x22, 0x2F, 0x2A, 0x2B):
            assert order_id not in self.used_ids
            self.used_ids.add(order_id)
            series, qty = self.names[m[15 + size : 21 + size]], number(m, 15, size)
            price = self.price(m, 27 if code == 0x2F else 21 + size, short)
            if code in (0x2A, 0x2B):
                assert m[14:15] == b"B"
                self.trade(number(m, len(m) - 9, 8), series, price, qty)
            else:
                self.put(
                    order_id, series, chr(m[14]), price, qty, code == 0x2F and m[40:41] == b"C"
                )
            return
        series, side, price, qty, customer = self.orders.pop(order_id)
        self.count(series, side, price, -qty, customer)
        amount = number(m, 14, size)
        if code == 0x23:
            self.trade(number(m, 18, 8), series, price, amount)
        if code == 0x24:
            self.trade(number(m, 22, 8), series, self.price(m, 30, False), amount)
            qty = number(m, 18, 4)
        elif code in (0x27, 0x28):
            qty, price = amount, self.price(m, 14 + size, short)
        else:
            qty = 0 if code == 0x29 else qty - amount
        if qty:
            self.put(order_id, series, side, price, qty, customer)

    def put(self, order_id, *order):
        assert order[3] > 0
        self.orders[order_id] = order
        self.count(*order)

    def count(self, series, side, price, qty, customer):
        key = series, side, price
        self.customers[key] += qty * customer
        self.levels[key] += qty
        if self.levels[key] == 0:
            del self.levels[key]

    def trade(self, exec_id, *terms):
        assert exec_id not in self.exec_ids
        self.exec_ids.add(exec_id)
        self.trades[exec_id] = terms

    def auction(self, m):
        if m[1] == 0xAD:
            assert m[6:12] in self.names
            self.auctions[number(m, 12, 8)] = number(m, 30, 4)
            return
        left = self.auctions.pop(number(m, 6, 8))
        if m[1] == 0xAF:
            assert self.trades[number(m, 14, 8)][1:] == (self.price(m, 22, False), number(m, 30, 4))
            assert number(m, 30, 4) <= left
            if number(m, 30, 4) < left:
                self.auctions[number(m, 6, 8)] = left - number(m, 30, 4)

    def top(self, m):
        series = self.names[m[6:12]]
        if m[1] == 0xB8:
            terms = series, number(m, 16, 8), number(m, 12, 4)
            if m[36:37] == b"X":
                assert self.trades.pop(number(m, 24, 8)) == terms
            else:
                self.trade(number(m, 24, 8), *terms)
            self.volumes[series] += -terms[2] if m[36:37] == b"X" else terms[2]
            assert number(m, 32, 4) == self.volumes[series]
            return
        short = m[1] in (0xD4, 0xD6)
        wide, size = (2, 2) if short else (8, 4)
        sides = {chr(m[12]): 14} if m[1] < 0xD6 else {"B": 13, "S": 13 + wide + 2 * size}
        for side, at in sides.items():
            sizes = number(m, at + wide, size), number(m, at + wide + size, size)
            new = self.price(m, at, short), *sizes
            assert new != self.tops.get((series, side), (0, 0, 0))
            self.tops[series, side] = new
