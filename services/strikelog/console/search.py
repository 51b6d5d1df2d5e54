"""The box on every page: from what a ticket says to its view."""

import re
from contextlib import suppress
from typing import Annotated, Final

from fastapi import APIRouter, Query, Response
from fastapi.responses import RedirectResponse

from strikelog.console import links
from strikelog.console.parameters import Parameters
from strikelog.console.source import Shown
from strikelog.errors import InputError
from strikelog.review.selection import series_symbol
from strikelog.timeline.index import Index, opened
from strikelog_schemas import outputs

router: Final = APIRouter()


class Search(Parameters):
    q: str = ""


@router.get("/find")
def find(source: Shown, asked: Annotated[Search, Query()]) -> Response:
    with opened(source.location) as index:
        return RedirectResponse(_view_of(index, asked.q.strip()), 303)


def _view_of(index: Index, text: str) -> str:
    if not text:
        return "/listed"
    if found := re.fullmatch(r"(trade|seq) *([0-9]+)", text, re.IGNORECASE):
        return links.trade(found[2], None) if len(found[1]) == 5 else links.input_(found[2], None)
    with suppress(InputError):
        return links.series(series_symbol(text))
    member, _, name = text.partition(" ")
    for owner in (member, member.removesuffix("'s")):
        if name and index.order_mentions(owner, name.strip()):
            return links.link("/order", member=owner, id=name.strip())
    if any(
        isinstance(e, outputs.MemberUpdated) and e.member == text for e in index.venue_outputs(0)
    ):
        return links.link("/audit", member=text)
    if any(text.upper() == underlying for _, underlying in index.listed()):
        return links.link("/listed", q=text)
    return links.link("/audit", report="history", order=text)
