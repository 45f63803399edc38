"""Running the executable definitions of the Coq development, to compare them with the code."""

import ast
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

SOURCES = Path(__file__).parents[3] / "certificates" / "theory"
IMPORT = re.compile(r"^From Hybrid Require (?:Import|Export)\s+([\w\s]+)\.", re.MULTILINE)
RESULT = re.compile(r"^\s+= (.*?)^\s+: ", re.MULTILINE | re.DOTALL)
WORDS = {"∞": "None", "Fin": "", "Some": "", "true": "True", "false": "False", ";": ","}


def as_python(term):
    """A printed term as a value: lists, pairs, numbers and Booleans, with None for ∞."""
    return ast.literal_eval(re.sub("|".join(WORDS), lambda word: WORDS[word[0]], term).strip())


class Coq:
    def __init__(self, folder):
        self.folder = folder

    def run(self, name, text):
        """Compile a file after those that it imports, and return what it prints."""
        for module in " ".join(IMPORT.findall(text)).split():
            if not (self.folder / f"{module}.vo").exists():
                self.run(module, (SOURCES / f"{module}.v").read_text(encoding="utf-8"))
        (self.folder / f"{name}.v").write_text(text, encoding="utf-8")
        command = ["coqc", "-Q", ".", "Hybrid", f"{name}.v"]
        done = subprocess.run(
            command, cwd=self.folder, capture_output=True, encoding="utf-8", timeout=300
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    def evaluate(self, modules, terms, preamble=""):
        """The value of each term, with the modules imported and the preamble's definitions."""
        lines = [f"From Hybrid Require Import {modules}.", "Set Printing Depth 1000000.", preamble]
        lines += [f"Eval vm_compute in ({term})." for term in terms]
        values = [as_python(term) for term in RESULT.findall(self.run("Cases", "\n".join(lines)))]
        assert len(values) == len(terms)
        return values


@pytest.fixture(scope="session")
def coq(tmp_path_factory):
    if not shutil.which("coqc"):
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)("no coqc on PATH")
    return Coq(tmp_path_factory.mktemp("theory"))
