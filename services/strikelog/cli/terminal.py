"""Standard output and error: encodings, messages, progress bars and exit statuses."""

import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib.util import find_spec

from strikelog import __version__
from strikelog.errors import DamageError, InputError
from strikelog.progress import Progress

DIFFERENCE = 1
BAD_INPUT = 2
# As a shell reports a program that SIGINT or SIGPIPE ended.
INTERRUPTED = 130
READER_LEFT = 141


def version() -> str:
    codec = find_spec("strikelog_schemas.wire")
    interpreted = codec is None or str(codec.origin).endswith(".py")
    return f"strikelog {__version__} ({'interpreted' if interpreted else 'compiled'})"


def _printable(text: str) -> str:
    """Text from a user's files, unable to move the cursor or recolour the terminal."""
    return "".join(c if c.isprintable() or c == "\n" else ascii(c)[1:-1] for c in text)


def show(text: str) -> None:
    """Prose that is a command's result."""
    print(_printable(text))


def say(message: str) -> None:
    """A message, as opposed to data. One that cannot be shown does not stop the work."""
    with suppress(OSError):
        print(_printable(message), file=sys.stderr)


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


@contextmanager
def guarded() -> Iterator[None]:
    """Turns whatever a user or their machine can cause into a message and an exit status."""
    _prepare_streams()
    try:
        try:
            yield
        finally:
            sys.stdout.flush()
    except DamageError as error:
        _leave(DIFFERENCE, f"error: {error}")
    except (InputError, UnicodeError) as error:
        _leave(BAD_INPUT, f"error: {error}")
    except BrokenPipeError:
        _leave(READER_LEFT)
    except OSError as error:
        place = "" if error.filename is None else f"{error.filename}: "
        _leave(BAD_INPUT, f"error: {place}{error.strerror or error}")
    except KeyboardInterrupt:
        _leave(INTERRUPTED, "Interrupted.")


@contextmanager
def progress_bar(label: str, *, beside_data: bool = False) -> Iterator[Progress | None]:
    """A bar on a terminal's standard error, unless data is being printed there too."""
    if not sys.stderr.isatty() or (beside_data and sys.stdout.isatty()):
        yield None
        return
    from rich import progress as bars
    from rich.console import Console

    bar = bars.Progress(
        bars.TextColumn(label),
        bars.BarColumn(),
        bars.TaskProgressColumn(),
        bars.TimeElapsedColumn(),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
        refresh_per_second=4,
    )
    with bar:
        task = bar.add_task(label, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


def _prepare_streams() -> None:
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:
            setattr(sys, name, open(os.devnull, "w", encoding="utf-8"))  # noqa: SIM115
    if isinstance(sys.stdout, io.TextIOWrapper):
        # Data is UTF-8 in every locale, so that it reads back the same. A screen keeps its own.
        encoding = sys.stdout.encoding if sys.stdout.isatty() else "utf-8"
        sys.stdout.reconfigure(encoding=encoding, errors="backslashreplace")


def _leave(status: int, message: str = "") -> None:
    if message:
        say(message)
    # Python flushes again at exit, and would report a failure a second time.
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
    raise SystemExit(status)
