"""Running Coq or Rocq on the files of a folder, in parallel, each after those that it requires."""

import os
import re
import shutil
import subprocess
import time
from collections.abc import Callable, Iterable
from graphlib import CycleError, TopologicalSorter
from linecache import getline
from pathlib import Path
from subprocess import DEVNULL

JOBS = min(os.cpu_count() or 1, 4)  # each coqc takes about half a gigabyte
_WANTED = "Coq 8.16 or later (apt install coq), or Rocq with its standard library (rocq-stdlib)"
NO_COQ = f"--coq needs coqc or rocq on the PATH. Install {_WANTED}"

_REQUIRE = re.compile(r"\bRequire\s(.*?)\.(?:\s|$)", re.S)
_LIBRARY = re.compile(r"From (Coq|Stdlib) Require|Require Import Coq\.")
_TOO_OLD = re.compile(rb"version 8\.(\d|1[0-5])\b")
_POLL_SECONDS = 0.02


class Rejected(Exception):
    """Coq found an error."""


class Unfinished(Exception):
    """Coq gave no answer."""


def has_coq() -> bool:
    return bool(shutil.which("coqc") or shutil.which("rocq"))


def compile_modules(
    folder: Path,
    modules: Iterable[str],
    timeout: float,
    progress: Callable[[str], None] | None = None,
) -> None:
    """Compile these modules and all that they require, except those that already are."""
    needs = _requirements(folder, modules)
    order = TopologicalSorter(needs)
    try:
        order.prepare()
    except CycleError as error:
        raise Rejected(f"these files require each other: {', '.join(error.args[1])}") from None
    ready: list[str] = []
    running: dict[str, tuple[subprocess.Popen[bytes], float]] = {}
    started = 0
    try:
        while order.is_active():
            ready += order.get_ready()
            while ready and len(running) < JOBS:
                module = ready.pop(0)
                started += 1
                if progress:
                    progress(f"[{started}/{len(needs)}] {module}.v")
                running[module] = _start(folder, module), time.monotonic() + timeout
            time.sleep(_POLL_SECONDS)
            for module, (process, deadline) in list(running.items()):
                if process.poll() is not None:
                    _require_success(folder, module, process.returncode)
                    del running[module]
                    order.done(module)
                elif time.monotonic() > deadline:
                    raise Unfinished(f"Coq did not finish {module}.v within {timeout:g} s")
    finally:
        for process, _ in running.values():
            process.kill()
            process.wait()


def _requirements(folder: Path, modules: Iterable[str]) -> dict[str, list[str]]:
    to_compile = {file.stem for file in folder.glob("*.v") if not file.with_suffix(".vo").exists()}
    needs: dict[str, list[str]] = {}
    waiting = list(modules)
    while waiting:
        module = waiting.pop()
        if module not in needs:
            text = (folder / f"{module}.v").read_text(encoding="utf-8", errors="replace")
            words = re.findall(r"\w+", " ".join(_REQUIRE.findall(text)))
            needs[module] = [word for word in words if word in to_compile and word != module]
            waiting += needs[module]
    return needs


def _compiler() -> list[str]:
    if coqc := shutil.which("coqc"):
        return [os.path.abspath(coqc)]
    return [os.path.abspath(shutil.which("rocq") or "rocq"), "compile"]


def _start(folder: Path, module: str) -> subprocess.Popen[bytes]:
    """Start Coq. It ignores _CoqProject, where a flag could turn off one of Coq's checks."""
    command = [*_compiler(), "-q", "-noglob", "-Q", ".", "Hybrid", f"{module}.v"]
    with (folder / f"{module}.log").open("wb") as log:
        return subprocess.Popen(command, cwd=folder, stdin=DEVNULL, stdout=log, stderr=log)


def _require_success(folder: Path, module: str, status: int) -> None:
    """An error counts against the proofs only if the installation is not to blame."""
    if not status and (folder / f"{module}.vo").exists():
        return
    log = (folder / f"{module}.log").read_text(encoding="utf-8", errors="replace")
    error = " ".join(log[max(log.rfind('File "'), 0) :].split())[:400]
    if _TOO_OLD.search(subprocess.run([*_compiler(), "--version"], capture_output=True).stdout):
        raise Unfinished(f"this Coq is too old to compile {module}.v. Use {_WANTED}")
    place = re.match(r'File ".*?", line (\d+)', error)
    line = getline(str(folder / f"{module}.v"), int(place[1])) if place else ""
    if status == 1 and "Error" in log and f"{module}.v" in error and not _LIBRARY.search(line):
        raise Rejected(f"Coq rejects {module}.v: {error}")
    raise Unfinished(f"Coq did not compile {module}.v (status {status}). Use {_WANTED}. {error}")
