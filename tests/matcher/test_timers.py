import random

from strikelog.matcher.timers import NEVER, Alarm, Timers


def test_timers_fire_by_due_time_then_in_the_order_set_and_stopped_ones_never():
    rng, timers, live, ended = random.Random(1), Timers(), [], [None]
    for now in range(3000):
        draw = rng.random()
        if draw < 0.6:
            live.append(timers.set(now + rng.randrange(8) * 20, Alarm.WAIT))
        elif draw < 0.8 and live:
            ended.append(live.pop(rng.randrange(len(live))))
            timers.clear(ended[-1])
        elif draw < 0.9:
            timers.clear(rng.choice(ended))
        else:
            due = sorted([t for t in live if t.due_ns <= now], key=lambda t: t.due_ns)
            assert list(iter(lambda now=now: timers.pop_due(now), None)) == due
            live, ended = [t for t in live if t not in due], ended + due
        assert timers.next_due_ns == min([t.due_ns for t in live], default=NEVER)


def test_stopped_timers_do_not_pile_up_behind_a_live_one():
    timers = Timers()
    timers.set(1, Alarm.OPEN)
    for due_ns in range(2, 1000):
        timers.clear(timers.set(due_ns, Alarm.EXPIRY))
    assert len(timers.heap) <= 2
