"""Real files, with a model of what a power cut would leave of them.

A file's bytes are safe once it is fsynced, and its name once its folder is. As on Linux, the bytes
of a failed fsync may stay readable and yet be passed over by every later fsync.
"""

import errno
import os
import shutil
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from unittest.mock import patch

from tests.simulation.faults import FAILED_FSYNC, FULL_DISK, SHORT_WRITE

_FOLDER = "folder"
_SQLITE = ("views.sqlite", "timeline.index")  # written from C, out of this model's sight


def _error(number, path):
    return OSError(number, os.strerror(number), str(path))


def _shared_length(one, other):
    most = min(len(one), len(other))
    return next((at for at in range(most) if one[at] != other[at]), most)


class Disk:
    def __init__(self, scratch, faults):
        self.root = scratch / "disk"
        self.before_fsync = lambda: None  # lets other processes see what is not yet safe
        self._faults = faults
        self._random = faults.random
        # A second link to each file keeps its bytes, and its inode number, after it is removed.
        self._links = scratch / "inodes"
        self._paths = {}  # by inode, as last seen
        self._safe_bytes = {}  # by inode
        self._safe_names = {}  # by folder
        self._passed_over = {}  # by inode, a range of bytes
        self._modelling = False
        self.root.mkdir()
        self._links.mkdir()

    @contextmanager
    def mounted(self):
        calls = {"open": self._open, "pwrite": self._pwrite, "fsync": self._fsync}
        calls |= {"ftruncate": self._ftruncate, "mkdir": partial(self._on_path, "create")}
        calls |= {name: partial(self._on_path, name) for name in ("rename", "replace", "unlink")}
        with ExitStack() as stack:
            for name, call in calls.items():
                stack.enter_context(patch.object(os, name, partial(call, getattr(os, name))))
            yield self

    def _is_ours(self, path):
        return not self._modelling and str(path).startswith(str(self.root))

    def _name(self, path):
        return str(path)[len(str(self.root)) + 1 :]

    def _inode(self, path):
        inode = os.stat(path).st_ino
        if inode not in self._paths and not os.path.isdir(path):
            os.link(path, self._links / str(inode))
        self._paths[inode] = Path(path)
        return inode

    def _on_path(self, call, real, path, *more, **options):
        if self._is_ours(path) and not (call == "create" and os.path.exists(path)):
            fault = self._faults.at(call, self._name(path))
            self._faults.end_if_fatal(fault)
            if fault == FULL_DISK:
                raise _error(errno.ENOSPC, path)
        return real(path, *more, **options)

    def _open(self, real, path, flags, *more, **options):
        create = partial(self._on_path, "create", real) if flags & os.O_CREAT else real
        fd = create(path, flags, *more, **options)
        if self._is_ours(path):
            self._inode(path)
        return fd

    def _pwrite(self, real, fd, data, offset):
        inode = os.fstat(fd).st_ino
        fault = self._faults.at("write", self._name(self._paths[inode]))
        done = real(fd, data[: self._random.randint(0, len(data))] if fault else data, offset)
        skipped = self._passed_over.get(inode)
        if skipped and offset <= skipped.start:
            self._passed_over[inode] = range(max(skipped.start, offset + done), skipped.stop)
        self._faults.end_if_fatal(fault)
        if fault == FULL_DISK:
            raise _error(errno.ENOSPC, self._paths[inode])
        assert fault in (None, SHORT_WRITE)
        return done

    def _ftruncate(self, real, fd, size):
        inode = os.fstat(fd).st_ino
        self._faults.step("truncate", self._name(self._paths[inode]))
        real(fd, size)
        self._written(inode)

    def _fsync(self, real, fd):
        inode = os.fstat(fd).st_ino
        path = self._paths[inode]
        if not self._faults.dying:
            self.before_fsync()
        fault = self._faults.at("fsync", self._name(path))
        self._faults.end_if_fatal(fault)
        if path.is_dir():
            if not fault:
                self._safe_names[path] = self._listing(path)
        elif fault and self._faults.loses_pages():
            data = self._written(inode)
            same = _shared_length(data, self._safe_bytes.get(inode, b""))
            self._passed_over[inode] = range(same, len(data))
        else:
            self._safe_bytes[inode] = self._written(inode)
        if fault == FAILED_FSYNC:
            raise _error(errno.EIO, path)

    def _written(self, inode):
        """What an fsync would make safe."""
        data = (self._links / str(inode)).read_bytes()
        skipped = self._passed_over.get(inode, range(0))
        skipped = self._passed_over[inode] = range(skipped.start, min(skipped.stop, len(data)))
        if not skipped:
            return data
        return data[: skipped.start] + bytes(len(skipped)) + data[skipped.stop :]

    def _listing(self, folder):
        entries = [entry for entry in os.scandir(folder) if not entry.name.startswith(_SQLITE)]
        return {e.name: _FOLDER if e.is_dir() else self._inode(e.path) for e in entries}

    def cut_power(self, *, worst=False):
        """Leaves any state that the disk could be in, or with `worst` only what was safe."""
        self._modelling = True
        self._settle(self.root, worst)
        shutil.rmtree(self._links)
        self._links.mkdir()
        self._paths, self._safe_bytes, self._safe_names, self._passed_over = {}, {}, {}, {}
        self.make_safe(self.root)
        self._modelling = False
        self._faults.dying = None

    def make_safe(self, folder):
        self._safe_names[folder] = self._listing(folder)
        for name, inode in self._safe_names[folder].items():
            if inode == _FOLDER:
                self.make_safe(folder / name)
            else:
                self._safe_bytes[inode] = self._written(inode)

    def _settle(self, folder, worst):
        now, safe = self._listing(folder), self._safe_names.get(folder, {})
        for name in sorted(now.keys() | safe.keys()):
            path, inode = folder / name, now.get(name)
            if safe.get(name) != inode and (worst or self._random.random() < 0.5):
                self._faults.note("unsynced name undone", self._name(path))
                if inode is not None:
                    (shutil.rmtree if inode == _FOLDER else os.unlink)(path)
                inode = safe.get(name)
            if inode == _FOLDER:
                self._settle(path, worst)
            elif inode is not None:
                data = self._surviving(inode, self._name(path), worst)
                if not path.exists() or path.read_bytes() != data:
                    path.unlink(missing_ok=True)
                    path.write_bytes(data)

    def _surviving(self, inode, name, worst):
        data, safe = self._written(inode), self._safe_bytes.get(inode, b"")
        if data == safe:
            return data
        fates = ["lost", "kept", *(["torn", "zero-padded"] if data.startswith(safe) else [])]
        fate = "lost" if worst else self._random.choice(fates)
        self._faults.note(f"unsynced bytes {fate}", name)
        if fate in ("lost", "kept"):
            return safe if fate == "lost" else data
        torn = data[: self._random.randrange(len(safe), len(data))]
        return torn if fate == "torn" else torn.ljust(len(data), b"\0")
