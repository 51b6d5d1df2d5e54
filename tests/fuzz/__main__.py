"""Fuzzes the readers with atheris, one after another. `make fuzz ARGS="--help"` has the options."""

import argparse
import os
import re
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

import atheris

_LIMITS = ["-rss_limit_mb=1024", "-malloc_limit_mb=256", "-timeout=10", "-max_len=65536"]
# What libFuzzer's own mutations seldom hit on: the ends of ranges, and marks that readers look for.
_WORDS = [
    b"0", b"-1", b"0.00001", b"1e400", b"NaN", b"none", b"null", b"true", b"2147483648",
    b"922337203685477.5807", b"9223372036854775807", b"9223372036854775808", b"9999-12-31",
    b"0001-01-01", b"24:00:00", b"+23:59", b"\\ud800", b"[[[[", b'"', b"sep=;\n", b"\xc2\xb2",
    b"\xd9\xa1", b"\xff\xff\xff\xff", b"\xfe\xff\xff\xff\x0f", b"\xfe" + b"\xff" * 8 + b"\x01",
    b"\xff" * 9 + b"\x01",
]  # fmt: skip


def _options():
    parser = argparse.ArgumentParser(prog="python -m tests.fuzz", description=__doc__)
    parser.add_argument("targets", nargs="*", help="all of them, if none is named")
    parser.add_argument("--seconds", type=int, default=60, help="for each target")
    parser.add_argument("--folder", type=Path, default=Path("build/fuzz"), help="for what is found")
    parser.add_argument("--again", type=Path, metavar="FILE", help="run one target on this file")
    parser.add_argument("--child", action="store_true", help=argparse.SUPPRESS)
    return parser, parser.parse_args()


def _fuzz(name, options):
    """libFuzzer ends the process, so each target has its own."""
    with atheris.instrument_imports(["strikelog", "strikelog_journal", "strikelog_schemas"]):
        from tests.fuzz.targets import REFUSALS, TARGETS
    target, make_seeds = TARGETS[name]
    home = options.folder / name
    (home / "corpus").mkdir(exist_ok=True)
    for number, seed in enumerate(make_seeds()):
        (home / "corpus" / f"seed-{number}").write_bytes(seed)
    words = ["".join(f"\\x{byte:02x}" for byte in word) for word in _WORDS]
    (home / "words").write_text("".join(f'"{word}"\n' for word in words), encoding="ascii")

    def run(data):
        with tempfile.TemporaryDirectory() as folder, suppress(*REFUSALS):
            target(data, Path(folder))

    flags = [f"-max_total_time={options.seconds}", f"-artifact_prefix={home}/"]
    flags += [f"-dict={home}/words", "-print_final_stats=1", *_LIMITS]
    atheris.Setup([sys.argv[0], *flags, str(home / "corpus")], run)
    atheris.Fuzz()


def _watch(name, options):
    """Prints a line on the target's run, and returns whether it passed."""
    log = options.folder / name / "log"
    log.parent.mkdir(parents=True, exist_ok=True)
    command = [sys.executable, "-m", "tests.fuzz", name, "--child"]
    command += ["--seconds", str(options.seconds), "--folder", str(options.folder)]
    with log.open("wb") as out, tempfile.TemporaryDirectory() as scratch:
        environment = os.environ | {"TMPDIR": scratch}
        status = subprocess.run(command, stdout=out, stderr=out, env=environment).returncode
    runs = re.search(rb"number_of_executed_units: (\d+)", log.read_bytes())
    verdict = f"FAILED: see {log}" if status else "passed"
    print(f"{name:16}{int(runs[1]) if runs else 0:>10,} executions  {verdict}", flush=True)
    return status == 0


def main():
    parser, options = _options()
    if options.child:
        return _fuzz(options.targets[0], options)
    from tests.fuzz.targets import TARGETS

    if unknown := [name for name in options.targets if name not in TARGETS]:
        parser.error(f"there is no target {unknown[0]}: choose from {', '.join(TARGETS)}")
    if options.again:
        if len(options.targets) != 1:
            parser.error("--again needs one target")
        with tempfile.TemporaryDirectory() as folder:
            return TARGETS[options.targets[0]][0](options.again.read_bytes(), Path(folder))
    passed = [_watch(name, options) for name in options.targets or TARGETS]
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
