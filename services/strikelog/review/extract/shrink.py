"""Delta debugging: takes inputs away for as long as the outcome stays the same."""

from collections.abc import Hashable

from strikelog.review.extract.outcome import Trial
from strikelog_schemas import inputs
from strikelog_schemas.inputs import Input

Groups = list[list[int]]  # of places among the inputs


def shrink(events: list[Input], trial: Trial) -> list[Input]:
    """Whole orders go first, since an order without its cancel would only get in the way."""
    events = _reduce(events, _by_order(events), trial)
    while not trial.is_spent:
        fewer = _reduce(events, [[at] for at in range(len(events))], trial)
        if len(fewer) == len(events):
            break
        events = fewer
    for at in range(len(events) if not trial.is_spent else 0):
        tick = inputs.Tick(events[at].time)  # some are there only because time must pass
        tick.seq = events[at].seq
        if trial.passes(plainer := [*events[:at], tick, *events[at + 1 :]]):
            events = plainer
    return events


def _by_order(events: list[Input]) -> Groups:
    """Reference data comes first, where it is soon set apart from the flow."""
    groups: dict[Hashable, list[int]] = {}
    reference: Groups = []
    for at, e in enumerate(events):
        member, name = getattr(e, "member", None), getattr(e, "id", None)
        if isinstance(e, (inputs.Away, inputs.LastSale)):
            groups[at] = [at]
        elif member is None or name is None:
            reference.append([at])
        else:
            group = groups.setdefault((member, name), [])
            group.append(at)
            if isinstance(e, inputs.Replace) and e.new_id is not None:
                groups.setdefault((member, e.new_id), group)
    return reference + list({id(group): group for group in groups.values()}.values())


def _reduce(events: list[Input], groups: Groups, trial: Trial) -> list[Input]:
    def chosen(kept: Groups) -> list[Input]:
        return [events[at] for at in sorted([at for group in kept for at in group])]

    size = len(groups)
    while size > 1 and not trial.is_spent:
        size = (min(size, len(groups)) + 1) // 2
        end = len(groups)
        while end > 0 and not trial.is_spent:
            start = max(end - size, 0)
            fewer = groups[:start] + groups[end:]
            if trial.passes(chosen(fewer)):
                groups = fewer
            end = start
    return chosen(groups)
