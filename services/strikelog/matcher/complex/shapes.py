"""What a strategy's legs say about its price, Interpretation .04(a), (c)(2) and (e).

Legs come in the strategy's one form: by expiry, calls before puts, then strike, the first a buy.
"""

from typing import Final, NamedTuple

DEBIT: Final = 1
CREDIT: Final = -1


class Option(NamedTuple):
    ratio: int
    expiration: str
    is_call: bool
    strike: int


def nature(legs: list[Option], european: bool) -> int:
    """DEBIT or CREDIT for the strategy's buyer, or 0 if the rule cannot tell."""
    if _is_butterfly(legs):
        lean = 2 * legs[1].strike - legs[0].strike - legs[2].strike
        if lean >= 0 if legs[0].is_call else lean <= 0:
            return DEBIT
    left = [leg.ratio for leg in legs]
    found = _pair(legs, left, across_dates=False)
    if not european:
        found += _pair(legs, left, across_dates=True)
    found += [DEBIT if ratio > 0 else CREDIT for ratio in left if ratio]
    return found[0] if min(found) == max(found) else 0


def _pair(legs: list[Option], left: list[int], across_dates: bool) -> list[int]:
    """Pair contracts off `left`, each with the next strike up or the next date out."""
    found = []
    for i, near in enumerate(legs):
        for j in range(i + 1, len(legs)):
            far = legs[j]
            alike = near.strike == far.strike if across_dates else near.expiration == far.expiration
            if alike and near.is_call == far.is_call and left[i] * left[j] < 0:
                dearer = i if near.is_call and not across_dates else j
                found.append(DEBIT if left[dearer] > 0 else CREDIT)
                paired = min(abs(left[i]), abs(left[j])) * (1 if left[i] > 0 else -1)
                left[i] -= paired
                left[j] += paired
    return found


def value_range(legs: list[Option]) -> tuple[int, int] | None:
    """The least and the most that a vertical, true butterfly or box can be worth."""
    ratios, width = [leg.ratio for leg in legs], legs[1].strike - legs[0].strike
    if ratios == [1, -1] and _is_one_chain(legs):
        return (0, width) if legs[0].is_call else (-width, 0)
    if _is_butterfly(legs) and legs[2].strike - legs[1].strike == width:
        return 0, width
    if ratios == [1, -1, -1, 1] and _is_one_chain(legs[:2]) and _is_one_chain(legs[2:]):
        same_strikes = legs[0].strike == legs[2].strike and legs[1].strike == legs[3].strike
        if same_strikes and legs[0].expiration == legs[2].expiration:
            return 0, width
    return None


def _is_butterfly(legs: list[Option]) -> bool:
    return [leg.ratio for leg in legs] == [1, -2, 1] and _is_one_chain(legs)


def _is_one_chain(legs: list[Option]) -> bool:
    return legs[0].expiration == legs[-1].expiration and legs[0].is_call == legs[-1].is_call
