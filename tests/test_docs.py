"""The examples in the README and the manual run, and print what they show.

A `text` block that opens with `# NAME` is saved under that name. `console` and `pycon` blocks run
in order in one folder, which starts with the README's day, and `...` stands for any text. A command
that ends in `&` is stopped at the end of its block. `sql` blocks run in tests/projectors.
"""

import doctest
import os
import re
import subprocess
import sys
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
BLOCK = re.compile(r"^```(text|console|pycon)\n(.*?)^```", re.M | re.S)
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# Their commands are make targets, which take minutes.
SLOW = {"performance.md", "testing.md"}


def read(page):
    return page.read_text(encoding="utf-8")


def save_files(blocks):
    for language, block in blocks:
        if language == "text" and (named := re.match(r"# (\S+)\n", block)):
            Path(named[1]).write_text(block, encoding="utf-8")


def start(command):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    return subprocess.Popen(
        ["bash", "-o", "pipefail", "-c", command],
        env=os.environ | {"PATH": path},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )


@contextmanager
def in_background(command):
    with start(f"exec {command}") as process:
        try:
            yield
        finally:
            process.terminate()
    assert process.returncode == 0, command


def run_console(block):
    with ExitStack() as background:
        for example in re.split(r"^\$ ", block, flags=re.M)[1:]:
            command, _, shown = example.partition("\n")
            if command.endswith(" &"):
                background.enter_context(in_background(command.removesuffix(" &")))
                continue
            process = start(command)
            printed, _ = process.communicate()
            same = doctest.OutputChecker().check_output(shown, printed, doctest.ELLIPSIS)
            assert (process.returncode, same) == (0, True), f"$ {command}\n{printed}"


def run_python(block, page, names):
    test = doctest.DocTestParser().get_doctest(block, names, page, page, 0)
    result = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test, clear_globs=False)
    assert result.attempted
    assert not result.failed
    names.update(test.globs)


@pytest.mark.parametrize(
    "page",
    [p for p in PAGES if p.name not in SLOW and re.search("```(console|pycon)", read(p))],
    ids=lambda page: page.name,
)
def test_examples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    blocks, names = BLOCK.findall(read(page)), {}
    save_files(BLOCK.findall(read(PAGES[0])) + blocks)
    for language, block in blocks:
        if language == "console":
            run_console(block)
        elif language == "pycon":
            run_python(block, page.name, names)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", re.sub(r"(?ms)^```.*?^```", "", read(page)), re.M)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", read(page)):
        target = page.parent / name if name else page
        assert target.exists(), name
        assert not anchor or anchor in anchors(target), f"{name}#{anchor}"


def test_the_readme_lists_every_page():
    readme = read(PAGES[0])
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []
