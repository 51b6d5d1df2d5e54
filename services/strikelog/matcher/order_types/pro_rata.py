"""Pro-rata allocation among the orders that are not a Priority Customer's."""


def shares(qty: int, sizes: list[int]) -> list[int]:
    """Split `qty` over sizes that are listed largest first, then oldest first.

    A half or more rounds up while contracts last. Any left go one each to those rounded down.
    """
    total = sum(sizes)
    if qty >= total:
        return sizes
    result = []
    left = qty
    for size in sizes:
        share = min(left, (2 * qty * size + total) // (2 * total))
        result.append(share)
        left -= share
    for index, size in enumerate(sizes):
        if left and result[index] * total < qty * size:
            result[index] += 1
            left -= 1
    return result
