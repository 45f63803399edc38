"""Each command on the page of errata still finds the counterexample that the page quotes."""

import json
import re
import shlex
from pathlib import Path

import pytest

PAGE = (Path(__file__).parents[2] / "docs" / "findings" / "errata.md").read_text(encoding="utf-8")
RUNS = re.findall(
    r'The check `(\S+)` fails\. (.*)\n\n```sh\nprintf "(.*)" > graph.txt && hybridsp (.*)', PAGE
)


def test_no_run_is_overlooked():
    assert len(RUNS) == PAGE.count("hybridsp run") > 0


@pytest.mark.parametrize(("check", "quote", "edges", "command"), RUNS)
def test_the_quoted_witness_is_found(cli, check, quote, edges, command):
    Path("graph.txt").write_text(edges.replace(r"\n", "\n"))
    checks = json.loads(cli(*shlex.split(command), "--json").out)["checks"]
    [found] = [result for result in checks if result["name"] == check]
    assert found["status"] == "violated"
    assert quote[1:] in found["witness"]
