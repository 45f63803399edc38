import dataclasses
import json
from pathlib import Path

from hybridsp.certificates.claims import CLAIMS, smtlib


def test_an_expected_refutation_does_not_fail_the_command(cli):
    result = cli("prove", "detour", "recursion-as-printed", "--json")
    claims = json.loads(result.out)["claims"]
    assert result.status == 0
    assert [claim["status"] for claim in claims] == ["proved", "refuted"]
    assert all({"name", "statement", "scope"} <= set(claim) for claim in claims)


def test_an_unexpected_refutation_does(cli, monkeypatch):
    hopeful = dataclasses.replace(CLAIMS["gap-as-printed"], expected="proved")
    monkeypatch.setitem(CLAIMS, hopeful.name, hopeful)
    result = cli("prove", hopeful.name)
    assert result.status == 1
    assert "UNEXPECTEDLY" in result.out


def test_a_time_out_is_undecided(cli):
    result = cli("prove", "splitting", "--timeout", "0.000001", "--json")
    assert (result.status, json.loads(result.out)["claims"][0]["status"]) == (3, "undecided")


def test_it_lists_exports_and_shows_tables(cli):
    assert all(name in cli("prove", "--list").out for name in CLAIMS)
    assert cli("prove", "splitting", "--up-to", 5, "--smtlib", "out").status == 0
    assert {p.name: p.read_text("utf-8") for p in Path("out").iterdir()} == smtlib("splitting", 5)
    assert "bound by Chernoff" in cli("prove", "failure-bounds", "--quick").out


def test_an_unknown_claim_is_refused_with_the_valid_ones(cli):
    result = cli("prove", "splitting-lemma")
    assert result.status == 2
    assert "choose from splitting," in result.err


def test_a_statement_selects_its_claims_or_theorems(cli):
    def listed(key, *arguments):
        found = json.loads(cli("prove", *arguments, "--list", "--json").out)[key]
        return [each["name"] for each in found]

    assert listed("claims", "lemma 5.3") == ["termination", "termination-as-printed"]
    assert listed("theorems", "Lemma 5.1", "lemma_5_1", "--coq") == ["lemma_5_1"]
    assert "no claim is about Lemma 3.6" in cli("prove", "Lemma 3.6").err
    assert "unknown theorem" in cli("prove", "splitting", "--coq", "--list").err


def test_a_protocol_selects_the_claims_that_it_declares(cli):
    example = Path(__file__).parents[2] / "examples" / "diameter" / "diameter.py"
    (claim,) = json.loads(cli("prove", f"{example}:approximate", "--json").out)["claims"]
    assert (claim["name"], claim["status"]) == ("stretch", "proved")
    assert (
        "declares no claims" in cli("prove", "hybridsp.reference.protocols.tree_sssp:tree_sssp").err
    )


def test_a_counterexample_comes_after_the_claim_that_it_refutes(cli):
    printed = cli("prove", "gap-as-printed").out
    said = printed.index(f"gap-as-printed says: {CLAIMS['gap-as-printed'].summary}")
    assert said < printed.index("gap-as-printed is refuted as expected")
    assert "proved" not in printed


def test_the_theorems_of_release_0_2_keep_their_names(cli):
    stored = Path(__file__).parents[1] / "data" / "theorems-0.2.txt"
    done = cli("prove", "--coq", "--list", "--json", *stored.read_text().split())
    names = {each["name"] for each in json.loads(done.out)["theorems"]}
    assert {"theorem_2_2", "lemma_5_6", "lemma_5_14", "lemma_5_14_stretch"} <= names
