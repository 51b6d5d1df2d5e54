"""Compile the hot modules with mypyc. Everything else about the package is in pyproject.toml.

STRIKELOG_COMPILE=0 builds without compiling, and STRIKELOG_OPTIMIZE=0 compiles slower code sooner.
STRIKELOG_BUILD_DIR keeps the generated C.
"""

import os
import sys
import sysconfig
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from setuptools import setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import CCompilerError, ExecError, PlatformError

ROOTS = ["schemas", "journal", "services"]
HOT = [
    "schemas/strikelog_schemas/*.py",
    "services/strikelog/values/prices.py",
    "services/strikelog/values/osi.py",
    "services/strikelog/values/error_tables.py",
    "services/strikelog/values/strategies.py",
    "services/strikelog/matcher/**/*.py",
    "services/strikelog/sequencer/batches.py",
    "services/strikelog/snapshots/graph.py",
    "services/strikelog/timeline/view.py",
    "services/strikelog/timeline/filing.py",
    "services/strikelog/timeline/life.py",
    "services/strikelog/live/admission.py",
    "services/strikelog/live/clock.py",
    "services/strikelog/live/stamping.py",
    "services/strikelog/intake/quick.py",
    "services/strikelog/projectors/rows.py",
    "services/strikelog/projectors/*/fold.py",
    "services/strikelog/projectors/audit/instructions.py",
    "services/strikelog/projectors/surveillance/alerts.py",
    "services/strikelog/projectors/surveillance/crosses.py",
    "services/strikelog/projectors/surveillance/exercises.py",
    "services/strikelog/projectors/surveillance/listings.py",
    "services/strikelog/projectors/surveillance/obvious_errors.py",
    "services/strikelog/projectors/surveillance/orders.py",
    "services/strikelog/projectors/surveillance/positions.py",
    "services/strikelog/projectors/surveillance/quoting.py",
    "services/strikelog/projectors/surveillance/trade_throughs.py",
    "services/strikelog/projectors/surveillance/venue.py",
    "services/strikelog/projectors/surveillance/volumes.py",
    "services/strikelog/projectors/audit/trades.py",
]
NEVER_COMPILED = {"__init__.py", "catalog.py"}
WHOLE_PROGRAM = ["-flto=auto"]
OPTIMIZE = os.environ.get("STRIKELOG_OPTIMIZE", "2")
CORES = os.cpu_count() or 1


class ParallelBuild(build_ext):
    """Compiles on every core. setuptools takes one extension's files one at a time."""

    def build_extensions(self):
        compile_files = self.compiler.compile

        def compile_in_parallel(sources, **options):
            largest_first = sorted(sources, key=os.path.getsize, reverse=True)
            jobs = [pool.submit(compile_files, [source], **options) for source in largest_first]
            return [built for job in jobs for built in job.result()]

        self.compiler.compile = compile_in_parallel
        self.parallel = CORES
        with ThreadPoolExecutor(CORES) as pool:
            super().build_extensions()


def hot_modules():
    modules = []
    for pattern in HOT:
        found = sorted(path for path in Path().glob(pattern) if path.name not in NEVER_COMPILED)
        if not found:
            raise SystemExit(f"setup.py: nothing to compile matches {pattern}")
        modules += map(str, found)
    return modules


def can_compile(scratch, flags=()):
    """Whether there is a C compiler with Python's headers. Any later failure is a real error."""
    from distutils.ccompiler import new_compiler
    from distutils.sysconfig import customize_compiler

    probe = Path(scratch, "probe.c")
    probe.write_text("#include <Python.h>\nint probe(void) { return 0; }\n")
    headers = [sysconfig.get_path("include"), sysconfig.get_path("platinclude")]
    try:
        compiler = new_compiler()
        customize_compiler(compiler)
        built = compiler.compile([str(probe)], scratch, None, headers, extra_postargs=list(flags))
        compiler.link_shared_object(built, "probe.so", scratch, extra_postargs=list(flags))
    except (CCompilerError, ExecError, PlatformError, OSError):
        return False
    return True


def extensions(scratch):
    # Metadata, source archives and editable installs compile nothing.
    if "bdist_wheel" not in sys.argv or os.environ.get("STRIKELOG_COMPILE") == "0":
        return []
    if not can_compile(scratch):
        print(
            "warning: no C compiler with Python's headers was found, so strikelog is installed "
            "interpreted. It gives the same results, several times more slowly.",
            file=sys.stderr,
        )
        return []
    from mypyc.build import mypycify

    os.environ["MYPYPATH"] = os.pathsep.join(ROOTS)
    # The run-time dependencies are absent from an isolated build. `make lint` checks with them.
    checking = [
        "--config-file=",
        "--no-site-packages",
        "--ignore-missing-imports",
        "--follow-imports=silent",
        f"--cache-dir={os.devnull}",
    ]
    compiled = mypycify(
        checking + hot_modules(),
        group_name="strikelog",
        multi_file=True,
        opt_level=OPTIMIZE,
        debug_level="0",
        target_dir=os.path.join(scratch, "c"),
    )
    # Most calls cross modules, and only the linker can inline those.
    if OPTIMIZE != "0" and can_compile(scratch, WHOLE_PROGRAM):
        for extension in compiled:
            extension.extra_compile_args = [*extension.extra_compile_args, *WHOLE_PROGRAM]
            extension.extra_link_args = [*extension.extra_link_args, "-O2", *WHOLE_PROGRAM]
    return compiled


# Building outside the source tree keeps a stale module from an earlier build out of the wheel.
with tempfile.TemporaryDirectory(prefix="strikelog-build-") as temporary:
    scratch = os.environ.get("STRIKELOG_BUILD_DIR", temporary)
    os.makedirs(scratch, exist_ok=True)
    setup(
        ext_modules=extensions(scratch),
        cmdclass={"build_ext": ParallelBuild},
        options={"build": {"build_base": temporary}},
    )
