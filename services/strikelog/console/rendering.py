"""Fills the templates. Every value is escaped, so the journal's text is only ever text."""

from typing import Any, Final

from fastapi.responses import HTMLResponse
from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from strikelog.console import links
from strikelog.console.source import Source


def visible(text: str) -> str:
    """With control characters spelled out: some would turn the text around them backwards."""
    if text.isprintable():
        return text
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def _finalized(value: Any) -> Any:
    if isinstance(value, str) and not isinstance(value, Markup):
        return visible(value)
    return "" if value is None else value


_TEMPLATES: Final = Environment(
    loader=PackageLoader("strikelog.console"),
    autoescape=True,
    finalize=_finalized,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    auto_reload=False,
)
_TEMPLATES.globals.update(link=links.link, links=links)
_TEMPLATES.filters.update(grouped="{:,}".format, spaced=lambda name: name.replace("_", " "))


def page(template: str, source: Source | None, status: int = 200, **values: Any) -> HTMLResponse:
    """Without a source, the page tells nothing of the day."""
    text = _TEMPLATES.get_template(f"{template}.html").render(source=source, **values)
    return HTMLResponse(text, status)
