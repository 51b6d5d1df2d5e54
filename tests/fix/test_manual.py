"""The manual's first FIX order runs, and the manual keeps up with the dictionary."""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

from tests.fix.dictionary import layout
from tests.live.serving import Server
from tests.test_docs import BLOCK, ROOT, save_files

README = (ROOT / "README.md").read_text(encoding="utf-8")
MANUAL = (ROOT / "docs" / "fix.md").read_text(encoding="utf-8")


def test_the_first_fix_order(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save_files(BLOCK.findall(README))
    section = MANUAL.partition("## A first order")[2]
    shell, script, shown = re.findall(r"^```\w+\n(.*?)^```", section, re.M | re.S)[:3]
    *before, serve = shell.splitlines()
    path = {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    subprocess.run(["bash", "-ec", "\n".join(before)], env=os.environ | path, check=True)
    words = shlex.split(serve.removeprefix("strikelog serve ").removesuffix("&"))
    with Server(tmp_path / "serve.log", *words, "--fix", 0) as server:  # 9878 may be taken
        port = server.wait_for(event="listening", service="gateway")["port"]
        line = [sys.executable, "-c", script.replace("9878", str(port))]
        done = subprocess.run(line, capture_output=True, text=True, timeout=120)
    assert done.returncode == 0, done.stderr
    pattern = re.escape(shown).replace(re.escape("..."), ".*")
    assert re.fullmatch(pattern, done.stdout), done.stdout


def test_the_manual_has_every_tag_that_stock_fix_lacks():
    tags = {tag for kind in ("D", "AB", "F", "G", "S", "8", "UCC") for tag in layout(kind)}
    assert {tag for tag in tags if tag > 446} - set(map(int, re.findall(r"\d+", MANUAL))) == set()
