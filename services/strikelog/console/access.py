"""Who may read the console: the Host header on loopback, and a token anywhere else."""

import re
from base64 import b64decode
from hashlib import sha256
from hmac import compare_digest
from ipaddress import ip_address
from typing import Final

from strikelog.errors import InputError

_HOST: Final = re.compile(r"(?:\[([0-9a-f:.]+)\]|([^:\[\]]+))(?::[0-9]{1,5})?")


def is_loopback(address: str) -> bool:
    try:
        return ip_address(address).is_loopback
    except ValueError:
        return False


class Access:
    """`name` is the host as it was typed, and `address` what that resolved to."""

    def __init__(self, name: str, address: str, token: str | None) -> None:
        self._local = is_loopback(address)
        self._names = {"localhost", name.lower()}
        if token is not None and not re.fullmatch(r"[!-~]+", token):
            raise InputError("a token is one or more printable ASCII characters, with no space")
        if token is None and not self._local:
            raise InputError(
                f"{name} is not a loopback address, so the console needs a token: "
                "set STRIKELOG_CONSOLE_TOKEN or give --token"
            )
        self._digest = None if token is None else sha256(token.encode()).digest()

    def knows_host(self, header: str) -> bool:
        """Another site can point its name at loopback. Any port will do, for the sake of tunnels.

        Beyond loopback the machine's names are not known, and the token keeps such a site out.
        """
        found = _HOST.fullmatch(header.lower())
        host = "" if found is None else found[1] or found[2]
        return not self._local or host in self._names or is_loopback(host)

    def admits(self, authorization: str) -> bool:
        """The token is a bearer's, or the password of any user. Digests hide its length too."""
        if self._digest is None:
            return True
        scheme, _, credentials = authorization.partition(" ")
        given = credentials.strip().encode()
        if scheme.lower() == "basic":
            try:
                given = b64decode(given, validate=True).partition(b":")[2]
            except ValueError:
                return False
        elif scheme.lower() != "bearer":
            return False
        return compare_digest(sha256(given).digest(), self._digest)
