"""A US options exchange that can replay any day exactly.

The names in `__all__` are the public API; every submodule is internal. They load on first use, so
that importing a part of the package does not import the rest.
"""

from typing import TYPE_CHECKING

from strikelog.errors import DamageError, InputError, StrikelogError

__version__ = "0.1.0"

__all__ = [
    "Book",
    "DamageError",
    "InputError",
    "Level",
    "StrikelogError",
    "__version__",
    "archive",
    "audit",
    "book",
    "book_orders",
    "check",
    "clearing",
    "convert",
    "credential",
    "diff",
    "events",
    "explain",
    "extract",
    "feed",
    "feed_messages",
    "fixml",
    "project",
    "reconcile",
    "replay",
    "roll",
    "run",
    "run_recording",
    "serve",
    "serve_console",
    "simulate",
    "steps",
    "submit",
    "surveil",
    "trade_stream",
    "verify",
    "verify_tables",
    "whatif",
]

if TYPE_CHECKING:
    from strikelog.api import (
        Book,
        Level,
        archive,
        audit,
        book,
        book_orders,
        check,
        clearing,
        convert,
        credential,
        diff,
        events,
        explain,
        extract,
        feed,
        feed_messages,
        fixml,
        project,
        reconcile,
        replay,
        roll,
        run,
        run_recording,
        serve,
        serve_console,
        simulate,
        steps,
        submit,
        surveil,
        trade_stream,
        verify,
        verify_tables,
        whatif,
    )
else:

    def __getattr__(name):
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from strikelog import api

        return getattr(api, name)

    def __dir__():
        return __all__
