"""Where routes go: a JSON file of other exchanges, which says where each password is kept."""

import os
import re
import ssl
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import Any, Final

from strikelog.errors import InputError
from strikelog.fix.session import MAX_HEARTBEAT_S
from strikelog.gateway.json_files import as_whole, read_object
from strikelog.intake.decoding import open_text

_COMP_ID: Final = re.compile(r"[!-~]{1,32}")
_REQUIRED: Final = ("host", "port", "sender_comp_id", "target_comp_id")
_TEXTS: Final = (
    "host",
    "sender_comp_id",
    "target_comp_id",
    "password_env",
    "password_file",
    "ca_file",
)
_RANGES: Final = {"port": (1, 65_535), "heartbeat_s": (1, MAX_HEARTBEAT_S), "wait_ms": (0, 600_000)}


@dataclass(frozen=True)
class Venue:
    name: str
    host: str
    port: int
    sender_comp_id: str
    target_comp_id: str
    heartbeat_s: int
    wait_ms: int  # how long a route waits for a logon
    tls: ssl.SSLContext | None
    password: str | None = field(repr=False)


def read_venues(path: Path) -> dict[str, Venue]:
    found = read_object(path, "venue")
    if not found:  # every route would come back, as if no other exchange had anything
        raise InputError(f"{path} lists no venue")
    venues: dict[str, Venue] = {}
    for name, given in found.items():
        try:
            venue = _venue(name, given, path.parent)
            if any(other.target_comp_id == venue.target_comp_id for other in venues.values()):
                raise ValueError("another venue has its target_comp_id")
        except (ValueError, InputError) as error:
            raise InputError(f"{path}: venue {name!r}: {error}") from None
        venues[name] = venue
    return venues


def _venue(name: str, given: Any, folder: Path) -> Venue:
    if not isinstance(given, dict):
        raise ValueError("it must be an object")
    given = {key: as_whole(value) if key in _RANGES else value for key, value in given.items()}
    for key, value in given.items():
        _check(key, value)
    if missing := [key for key in _REQUIRED if key not in given]:
        raise ValueError(f"it needs {', '.join(missing)}")
    return Venue(
        name,
        given["host"],
        given["port"],
        given["sender_comp_id"],
        given["target_comp_id"],
        given.get("heartbeat_s", 30),
        given.get("wait_ms", 2_000),
        _tls(given, folder),
        _password(given, folder),
    )


def _check(key: str, value: object) -> None:
    if key in _RANGES:
        least, most = _RANGES[key]
        if type(value) is not int or not least <= value <= most:
            raise ValueError(f"{key} is a whole number from {least} to {most}")
    elif key in _TEXTS:
        if not (isinstance(value, str) and value and value.isprintable()):
            raise ValueError(f"{key} is text")
        if key.endswith("comp_id") and _COMP_ID.fullmatch(value) is None:
            raise ValueError(f"{key} is up to 32 ASCII characters, with no space")
    elif key != "tls":
        raise ValueError(f"unknown key {key!r}: use {', '.join([*_TEXTS, *_RANGES, 'tls'])}")
    elif not isinstance(value, bool):
        raise ValueError("tls is true or false")


def _tls(given: dict[str, Any], folder: Path) -> ssl.SSLContext | None:
    if not given.get("tls"):
        if "ca_file" in given:
            raise ValueError('ca_file needs "tls": true')
        return None
    authority = folder / given["ca_file"] if "ca_file" in given else None
    try:
        return ssl.create_default_context(cafile=authority)
    except OSError as error:
        raise ValueError(f"cannot read certificates from {authority}: {error.strerror}") from None


def _password(given: dict[str, Any], folder: Path) -> str | None:
    if "password_env" in given and "password_file" in given:
        raise ValueError("give password_env or password_file, not both")
    if "password_env" in given:
        place = f"the variable {given['password_env']}"
        password = os.environ.get(given["password_env"], "")
    elif "password_file" in given:
        place = str(folder / given["password_file"])
        with open_text(place) as lines:
            password = "".join(islice(lines, 1))
    else:
        return None
    if not (password and password.isprintable()):
        raise ValueError(f"{place} holds no password")
    return password
