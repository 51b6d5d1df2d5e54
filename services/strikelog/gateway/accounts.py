"""Who may log on: a JSON file of sessions, each with its members and a hash of its password."""

import hashlib
import hmac
import json
import os
import re
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Final

from strikelog.errors import InputError

DEFAULT_RATE: Final = 10_000
_NAME: Final = re.compile(r"[A-Za-z0-9_.-]{1,32}")
_HASH: Final = re.compile(r"scrypt\$[0-9a-f]{32}\$[0-9a-f]{64}")
_MAX_FILE_BYTES: Final = 4 << 20


@dataclass(frozen=True)
class Account:
    members: list[str]  # the one that it trades for, or those whose reports it is copied
    password_hash: str
    drop_copy: bool = False
    cancel_on_disconnect: bool = False
    rate: int = DEFAULT_RATE  # messages a second


def hash_password(password: str, salt: bytes | None = None) -> str:
    salt = salt or os.urandom(16)
    key = hashlib.scrypt(password.encode(), salt=salt, n=2**14, r=8, p=1, dklen=32)
    return f"scrypt${salt.hex()}${key.hex()}"


def is_password(account: Account | None, password: str) -> bool:
    """It takes as long for a session that does not exist."""
    stored = f"scrypt${'00' * 16}$" if account is None else account.password_hash
    return hmac.compare_digest(hash_password(password, bytes.fromhex(stored.split("$")[1])), stored)


def _check(name: str, account: Account) -> Account:
    members = account.members
    if _NAME.fullmatch(name) is None:
        raise ValueError("a session's name is up to 32 letters, digits and `_.-`")
    if not (
        isinstance(members, list) and members and all(m and isinstance(m, str) for m in members)
    ):
        raise ValueError(f"session {name} needs a member")
    if not (isinstance(account.drop_copy, bool) and isinstance(account.cancel_on_disconnect, bool)):
        raise ValueError(f"session {name}: drop_copy and cancel_on_disconnect are true or false")
    if len(members) > 1 and not account.drop_copy:
        raise ValueError(f"session {name} trades, so it has one member")
    if _HASH.fullmatch(str(account.password_hash)) is None:
        raise ValueError(f"session {name} has no password hash: set it with `strikelog credential`")
    if not isinstance(account.rate, int) or account.rate < 1:
        raise ValueError(f"session {name}: the rate is a whole number above zero")
    return account


def read_accounts(path: Path) -> dict[str, Account]:
    try:
        with path.open("rb") as file:
            found = json.loads(file.read(_MAX_FILE_BYTES))
        return {name: _check(name, Account(**fields)) for name, fields in found.items()}
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    except (ValueError, TypeError, AttributeError, RecursionError) as error:
        raise InputError(f"{path} is not a sessions file: {error}") from None


def set_account(path: Path, name: str, account: Account) -> None:
    accounts = read_accounts(path) if path.exists() else {}
    try:
        accounts[name] = _check(name, account)
    except ValueError as error:
        raise InputError(str(error)) from None
    new = path.with_name(f"{path.name}.new")
    new.touch(0o600)
    new.write_text(json.dumps({n: asdict(a) for n, a in accounts.items()}, indent=2) + "\n")
    new.replace(path)
