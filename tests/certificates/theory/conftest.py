"""Running the executable definitions of the Coq development, to compare them with the code."""

import ast
import os
import re

import pytest

from hybridsp.certificates.theory import has_coq, sources
from hybridsp.certificates.theory.compiler import compile_modules

RESULT = re.compile(r"^\s+= (.*?)^\s+: ", re.MULTILINE | re.DOTALL)
WORDS = {"∞": "None", "Fin": "", "Some": "", "true": "True", "false": "False", ";": ","}


def as_python(term):
    """A printed term as a value: lists, pairs, numbers and Booleans, with None for ∞."""
    return ast.literal_eval(re.sub("|".join(WORDS), lambda word: WORDS[word[0]], term).strip())


class Coq:
    def __init__(self, folder):
        self.folder = folder
        for name, content in sources().items():
            (folder / name).write_bytes(content)

    def evaluate(self, modules, terms, preamble=""):
        """The value of each term, with the modules imported and the preamble's definitions."""
        lines = [f"From Hybrid Require Import {modules}.", "Set Printing Depth 1000000.", preamble]
        lines += [f"Eval vm_compute in ({term})." for term in terms]
        (self.folder / "Cases.v").write_text("\n".join(lines), encoding="utf-8")
        compile_modules(self.folder, ["Cases"], timeout=300)
        printed = (self.folder / "Cases.log").read_text(encoding="utf-8")
        values = [as_python(term) for term in RESULT.findall(printed)]
        assert len(values) == len(terms)
        return values


@pytest.fixture(scope="session")
def coq(tmp_path_factory):
    if not has_coq():
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)("no coqc on PATH")
    return Coq(tmp_path_factory.mktemp("theory"))
