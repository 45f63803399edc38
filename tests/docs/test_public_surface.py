"""The manual and the public names agree, and nothing that was released goes away."""

import ast
import re

from tests.docs.generate import DOCS
from tests.docs.surface import PACKAGES, gone, mentioned, pinned, public, surface
from tests.docs.test_docs import blocks, pages_with


def imported(code):
    for node in ast.walk(ast.parse(code)):
        if isinstance(node, ast.Import | ast.ImportFrom):
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            yield from (prefix + alias.name for alias in node.names)


def internal_imports(code):
    ours = {name for name in imported(code) if name.startswith("hybridsp")}
    return ours - {*public(), *PACKAGES}


@pages_with("python")
def test_examples_import_only_public_names(page):
    assert internal_imports("\n".join(blocks(page, "python"))) == set()


def test_the_manual_names_the_public_packages():
    promise = (
        (DOCS / "reference/contributing.md")
        .read_text("utf-8")
        .partition("What stays compatible")[2]
    )
    assert set(re.findall(r"`(hybridsp\.[\w.]+)`", promise)) == set(PACKAGES)


def test_the_manual_mentions_every_public_name():
    words = mentioned()
    assert [name for name in public() if name.rpartition(".")[2] not in words] == []


def test_nothing_that_is_pinned_is_gone():
    assert gone(pinned(), surface()) == []


def test_everything_new_is_pinned():
    assert gone(surface(only=()), pinned()) == [], "run `python -m tests.docs.surface`"


def test_these_tests_can_fail():
    code = "import hybridsp.harness.runs\nfrom hybridsp.harness import run, lookup"
    assert internal_imports(code) == {"hybridsp.harness.runs", "hybridsp.harness.lookup"}
    assert gone({"a": ["x", "y"], "b": []}, {"a": ["x", "z"], "c": []}) == ["b", "a: y"]
