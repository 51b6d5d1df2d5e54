"""The pages, behind one gate, and what each failure looks like."""

from collections.abc import Awaitable, Callable
from http import HTTPStatus
from importlib.util import find_spec
from pathlib import Path
from typing import Final

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import FileResponse
from fastapi.staticfiles import StaticFiles
from starlette.exceptions import HTTPException

from strikelog.console import day, prices, reports, search, series, stories
from strikelog.console.access import Access
from strikelog.console.rendering import page
from strikelog.console.source import Source
from strikelog.errors import DamageError, InputError
from strikelog.values.spelling import shown

_HEADERS: Final = {
    # Plotly styles what it draws inline.
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self'; "
        "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
    ),
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
}
_LONGEST_QUERY: Final = 8_192


def application(source: Source, access: Access) -> FastAPI:
    app = FastAPI(openapi_url=None, redirect_slashes=False)
    app.state.source = source
    for module in (day, series, prices, stories, reports, search):
        app.include_router(module.router)
    app.get("/static/plotly.min.js")(_plotly)
    app.mount("/static", StaticFiles(directory=Path(__file__).with_name("static")))
    for kind in (HTTPException, RequestValidationError, InputError, DamageError):
        app.add_exception_handler(kind, _failed)

    @app.middleware("http")
    async def gate(request: Request, answer: Callable[[Request], Awaitable[Response]]) -> Response:
        response = _refusal(request, access) or await answer(request)
        response.headers.update(_HEADERS)
        is_static = request.scope["path"].startswith("/static/")
        response.headers.setdefault("Cache-Control", "no-cache" if is_static else "no-store")
        return response

    return app


def _plotly() -> FileResponse:
    """Found without importing the package, which is slow and has nothing else that is needed."""
    spec = find_spec("plotly")
    if spec is None or spec.origin is None:
        raise HTTPException(500, "the plotly package is not installed, so there are no charts")
    file = Path(spec.origin).with_name("package_data") / "plotly.min.js"
    return FileResponse(file, headers={"Cache-Control": "private, max-age=86400"})


def _refusal(request: Request, access: Access) -> Response | None:
    if not access.knows_host(request.headers.get("host", "")):
        return _problem(None, 403, "this console answers only to localhost or a loopback address")
    if not access.admits(request.headers.get("authorization", "")):
        response = _problem(None, 401, "give the console's token as the password, with any name")
        response.headers["WWW-Authenticate"] = 'Basic realm="strikelog console"'
        return response
    if request.method != "GET":
        response = _problem(None, 405, "the console only reads")
        response.headers["Allow"] = "GET"
        return response
    if len(request.scope["query_string"]) > _LONGEST_QUERY:
        return _problem(None, 414, f"a query may have {_LONGEST_QUERY:,} characters at most")
    return None


def _failed(request: Request, error: Exception) -> Response:
    status, cause = 500 if isinstance(error, DamageError) else 400, str(error)
    if isinstance(error, HTTPException):
        status = error.status_code
        cause = "there is no such page" if error.detail == "Not Found" else error.detail
    elif isinstance(error, RequestValidationError):
        cause = "; ".join(_bad_parameter(**each) for each in error.errors())
    return _problem(request.app.state.source, status, cause)


def _bad_parameter(type: str, loc: tuple[str, ...], msg: str, input: object, **_: object) -> str:
    name = f"the parameter {shown(str(loc[-1]))}"
    if type == "missing":
        return f"{name} is missing"
    if type == "extra_forbidden":
        return f"this page does not take {name}"
    return f"{name} is {shown(str(input))}, and {msg.removeprefix('Input ').partition(', un')[0]}"


def _problem(source: Source | None, status: int, cause: str) -> Response:
    return page("problem", source, status, title=HTTPStatus(status).phrase, cause=cause)
