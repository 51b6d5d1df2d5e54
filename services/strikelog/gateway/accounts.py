"""Who may log on: a JSON file of sessions, each with its members and a hash of its password."""

import hashlib
import hmac
import json
import os
import re
from dataclasses import asdict, dataclass, fields, replace
from pathlib import Path
from typing import Any, Final

from strikelog.errors import InputError
from strikelog.gateway.json_files import as_whole, read_object

DEFAULT_RATE: Final = 10_000
MAX_RATE: Final = 1_000_000_000
MAX_PASSWORD: Final = 256
_NAME: Final = re.compile(r"[A-Za-z0-9_.-]{1,32}")
_HASH: Final = re.compile(r"scrypt\$[0-9a-f]{32}\$[0-9a-f]{64}")


@dataclass(frozen=True)
class Account:
    members: list[str]  # the one that it trades for, or those whose reports it is copied
    password_hash: str
    drop_copy: bool = False
    cancel_on_disconnect: bool = False
    rate: int = DEFAULT_RATE  # messages a second


def checked_password(password: str) -> str:
    if not (0 < len(password) <= MAX_PASSWORD and password.isprintable()):
        raise InputError(f"a password is from 1 to {MAX_PASSWORD} printable characters")
    return password


def hash_password(password: str, salt: bytes | None = None) -> str:
    salt = salt or os.urandom(16)
    key = hashlib.scrypt(password.encode(), salt=salt, n=2**14, r=8, p=1, dklen=32)
    return f"scrypt${salt.hex()}${key.hex()}"


def is_password(account: Account | None, password: str) -> bool:
    """It takes as long for a session that does not exist."""
    stored = f"scrypt${'00' * 16}$" if account is None else account.password_hash
    return hmac.compare_digest(hash_password(password, bytes.fromhex(stored.split("$")[1])), stored)


def _check(name: str, account: Account) -> Account:
    members, rate = account.members, as_whole(account.rate)
    if _NAME.fullmatch(name) is None:
        raise ValueError("a session's name is up to 32 letters, digits and `_.-`")
    if not (
        isinstance(members, list)
        and members
        and all(isinstance(m, str) and m.strip() for m in members)
    ):
        raise ValueError(f"session {name} needs a member")
    if not (isinstance(account.drop_copy, bool) and isinstance(account.cancel_on_disconnect, bool)):
        raise ValueError(f"session {name}: drop_copy and cancel_on_disconnect are true or false")
    if len(members) > 1 and not account.drop_copy:
        raise ValueError(f"session {name} trades, so it has one member")
    if account.drop_copy and account.cancel_on_disconnect:
        raise ValueError(f"session {name} is a drop copy, so it has no orders to cancel")
    if _HASH.fullmatch(str(account.password_hash)) is None:
        raise ValueError(f"session {name} has no password hash: set it with `strikelog credential`")
    if type(rate) is not int or not 1 <= rate <= MAX_RATE:
        raise ValueError(f"session {name}: the rate is a whole number from 1 to {MAX_RATE:,}")
    return replace(account, members=[member.strip() for member in members], rate=rate)


def _account(name: str, given: object) -> Account:
    known = [field.name for field in fields(Account)]
    if not (isinstance(given, dict) and set(given) <= set(known)):
        raise ValueError(f"session {name[:32]} must be an object with only {', '.join(known)}")
    unset: dict[str, Any] = {"members": [], "password_hash": ""}
    return _check(name, Account(**unset | given))


def read_accounts(path: Path) -> dict[str, Account]:
    found = read_object(path, "session")
    try:
        return {name: _account(name, given) for name, given in found.items()}
    except ValueError as error:
        raise InputError(f"{path} is not a sessions file: {error}") from None


def set_account(path: Path, name: str, account: Account) -> None:
    accounts = read_accounts(path) if path.exists() else {}
    try:
        accounts[name] = _check(name, account)
    except ValueError as error:
        raise InputError(str(error)) from None
    new = path.with_name(f"{path.name}.new")
    try:
        new.unlink(missing_ok=True)
        new.touch(0o600)
        with new.open("w") as file:
            print(json.dumps({n: asdict(a) for n, a in accounts.items()}, indent=2), file=file)
            file.flush()
            os.fsync(file.fileno())
        new.replace(path)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
