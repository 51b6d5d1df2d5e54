"""The gateway and the router, from the options of `serve`."""

import ipaddress
import os
import re
import socket
import ssl
from hashlib import sha256
from pathlib import Path
from typing import Final

from strikelog import days
from strikelog.errors import InputError
from strikelog.fix import store
from strikelog.gateway import acceptor, router
from strikelog.gateway.accounts import read_accounts
from strikelog.gateway.venues import Venue, read_venues
from strikelog.live.addresses import listening_address
from strikelog.live.monitor import Monitor, log
from strikelog.serving.options import Options

_PORT: Final = "9878"
_COMP_ID: Final = "STRIKELOG"


def _state_file(service: str, options: Options) -> Path:
    """A journal on Kafka has no folder. This state cannot be rebuilt, so it is not in the cache."""
    folder = Path(options.location) / "state"
    if options.state is not None:
        folder = options.state
    elif days.is_kafka(options.location):
        home = Path(os.environ.get("XDG_STATE_HOME") or Path.home() / ".local" / "state")
        identity = days.open_day(options.location).identity
        folder = home / "strikelog" / sha256(identity.encode()).hexdigest()[:32]
    try:
        folder.mkdir(0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot keep state in {folder}: {error.strerror}") from None
    return folder / f"{service}.sqlite"


def _tls(options: Options) -> ssl.SSLContext | None:
    cert, key = options.tls_cert, options.tls_key
    if cert is None and key is None:
        return None
    if cert is None or key is None:
        raise InputError("TLS needs both --tls-cert and --tls-key")
    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    try:
        context.load_cert_chain(cert, key, password="")  # or OpenSSL would prompt for one
    except ssl.SSLError:
        raise InputError(
            f"{cert} and {key} are not a PEM certificate and its unencrypted key"
        ) from None
    except OSError as error:
        raise InputError(f"cannot read {cert} or {key}: {error.strerror}") from None
    return context


def _settings(options: Options) -> acceptor.Settings:
    if options.sessions is None:
        raise InputError(
            "the gateway needs --sessions FILE: "
            "make one with `strikelog credential FILE SESSION --member MEMBER`"
        )
    comp_id = _COMP_ID if options.comp_id is None else options.comp_id
    if re.fullmatch("[!-~]{1,32}", comp_id) is None:
        raise InputError("--comp-id is up to 32 ASCII characters, with no space")
    host, port = listening_address(options.fix or _PORT)
    accounts = read_accounts(options.sessions)
    return acceptor.Settings(accounts, host.strip("[]"), port, comp_id, _tls(options))


def check_gateway(options: Options) -> None:
    s = _settings(options)
    try:
        family = socket.AF_INET6 if ":" in s.host else socket.AF_INET
        with socket.socket(family) as probe:
            probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            probe.bind((s.host, s.port))
            address = probe.getsockname()[0]
    except (OSError, TypeError, UnicodeError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"cannot listen on {s.host}:{s.port}: {cause}") from None
    warn_if_exposed(address, s.tls)


def warn_if_exposed(address: str, tls: ssl.SSLContext | None) -> None:
    if tls is None and not ipaddress.ip_address(address).is_loopback:
        cause = "passwords and orders cross the network in the clear: give --tls-cert and --tls-key"
        log("no_tls", "warning", service="gateway", host=address, cause=cause)


def check_state(service: str, options: Options) -> None:
    identity = days.open_day(options.location).identity
    with store.opened(_state_file(service, options), identity):
        pass


def run_gateway(options: Options, monitor: Monitor) -> None:
    state = _state_file("gateway", options)
    acceptor.run_gateway(options.location, _settings(options), state, monitor)


def _venues(options: Options) -> dict[str, Venue]:
    if options.venues is None:
        raise InputError("the router needs --venues FILE, which lists the other exchanges")
    return read_venues(options.venues)


def check_router(options: Options) -> None:
    _venues(options)


def run_router(options: Options, monitor: Monitor) -> None:
    router.run_router(options.location, _venues(options), _state_file("router", options), monitor)
