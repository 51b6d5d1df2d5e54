"""The router: takes `routed` outputs to other exchanges, Rule 21.9, and journals their replies."""

import asyncio
import time
from contextlib import ExitStack, closing, suppress
from pathlib import Path
from typing import Final

from strikelog import days
from strikelog.fix import store
from strikelog.gateway.faults import restarting_on_disk_faults
from strikelog.gateway.link import Link
from strikelog.gateway.routes import Routes
from strikelog.gateway.venues import Venue
from strikelog.live.client import open_queue
from strikelog.live.monitor import Monitor

_IDLE_S: Final = 0.002


def run_router(location: str, venues: dict[str, Venue], state_file: Path, monitor: Monitor) -> None:
    journal = days.open_day(location)
    with ExitStack() as stack, days.translating(), restarting_on_disk_faults():
        state = stack.enter_context(store.opened(state_file, journal.identity))
        queue = stack.enter_context(closing(open_queue(location, journal.units)))
        routes = Routes(journal, queue, state, venues)
        for following in routes.units:
            stack.callback(following.close)
        # Nothing is sent before this, since a route's reply may be further on in the journal.
        while not all(following.has_caught_up() for following in routes.units):
            if monitor.stop.is_set():
                return
            routes.follow(0.01)
        routes.resume()
        asyncio.run(_serve(routes, venues, monitor))
        state.commit()


async def _serve(routes: Routes, venues: dict[str, Venue], monitor: Monitor) -> None:
    news = asyncio.Event()
    links = [Link(venue, routes.sessions[name], news.set) for name, venue in venues.items()]
    try:
        while not monitor.stop.is_set():
            news.clear()
            if _turn(routes, links, monitor):
                await asyncio.sleep(0)
            else:
                with suppress(TimeoutError):
                    await asyncio.wait_for(news.wait(), _IDLE_S)
        for link in links:
            link.log_out()
        routes.commit()
        for link in links:
            link.write()
    finally:
        for link in links:
            link.close()
        await asyncio.sleep(0)


def _turn(routes: Routes, links: list[Link], monitor: Monitor) -> bool:
    started, now_ns, count = time.monotonic(), time.time_ns(), 0
    for link in links:
        for message in link.read(now_ns):
            routes.take(link.venue.name, message, now_ns)
            count += 1
    followed = routes.follow()
    count += routes.dispatch({link.venue.name for link in links if link.is_up()}, now_ns)
    routes.commit()
    busy = [link.write() for link in links]
    if count:
        monitor.worked("router", 0, count, started)
    monitor.beat("router")
    return bool(count or followed or any(busy))
