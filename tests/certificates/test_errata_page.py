"""The page of errata has the bundles' text, and its commands find what the page quotes."""

import json
import re
import shlex
from pathlib import Path

import pytest

from hybridsp.certificates.bundle.catalogue import ERRATA, TODAY
from hybridsp.certificates.bundle.documents import Documents
from hybridsp.certificates.bundle.evidence import Evidence
from hybridsp.certificates.bundle.statuses import Assessment

PAGE = (Path(__file__).parents[2] / "docs" / "findings" / "errata.md").read_text(encoding="utf-8")
RUNS = re.findall(
    r'The check `(\S+)` fails\. (.*)\n\n```sh\nprintf "(.*)" > graph.txt && hybridsp (.*)', PAGE
)


def test_the_page_has_the_text_and_the_runs_of_the_bundles():
    sections = re.findall(r"^## E[0-9].*?(?=^## )", PAGE, re.M | re.S)
    empty = Documents(Assessment(Evidence("own", {}, (), (), (), (), {}), TODAY))
    for erratum, section in zip(ERRATA, sections, strict=True):
        *text, _ = empty.erratum("erratum.md", erratum).split("\n\n")
        assert section.split("\n\n")[:3] == text, "the text is that of documents/errata.toml"
        commands = re.findall(r"^printf .*", section, re.M)
        assert commands == [exhibit.recipe.command for exhibit in erratum.exhibits]
        proved = re.findall(r"hybridsp prove (?:--coq )?(\S+)", section)
        assert proved == [*erratum.claims, *erratum.theorems]


def test_no_run_is_overlooked():
    assert len(RUNS) == PAGE.count("hybridsp run") > 0


@pytest.mark.parametrize(("check", "quote", "edges", "command"), RUNS)
def test_the_quoted_witness_is_found(cli, check, quote, edges, command):
    Path("graph.txt").write_text(edges.replace(r"\n", "\n"))
    checks = json.loads(cli(*shlex.split(command), "--json").out)["checks"]
    [found] = [result for result in checks if result["name"] == check]
    assert found["status"] == "violated"
    assert quote[1:] in found["witness"]
