"""The rules by which evidence becomes a status."""

from functools import partial

import pytest
from msgspec.structs import replace

from hybridsp.certificates.bundle.catalogue import ERRATA, TODAY, variants
from hybridsp.certificates.bundle.documents import Documents
from hybridsp.certificates.bundle.evidence import CheckItem, PremiseItem, TheoremItem
from hybridsp.certificates.bundle.items import coverage
from hybridsp.certificates.bundle.manifest import decode
from hybridsp.certificates.bundle.statuses import Assessment
from hybridsp.certificates.claims import CLAIMS
from hybridsp.certificates.statements import STATEMENTS
from hybridsp.checkers.suites import BUILT_IN
from hybridsp.harness.bundles.plan import paper_plan
from tests.certificates.bundle.tiny import DATA

assess = partial(Assessment, catalogue=TODAY)
NAMES = {statement.name for statement in STATEMENTS}


@pytest.fixture(scope="module")
def evidence(original):
    return decode((original / "manifest.json").read_bytes()).evidence


def with_run(evidence, *statuses, covers="Lemma 3.1", model="holds", kind="lemma", **changes):
    checks = [CheckItem("capacity", model, 1)]
    checks += [CheckItem(f"c{i}", s, 1, (covers,), kind=kind) for i, s in enumerate(statuses)]
    run = replace(evidence.runs[0], checks=tuple(checks), **changes)
    return assess(replace(evidence, runs=(run,)))


def test_the_catalogue_agrees_with_the_registries():
    assert len(NAMES) == len(STATEMENTS) == 48
    covered = {s for protocol in BUILT_IN for each in coverage(protocol).values() for s in each}
    assert {s for s in covered if s.startswith(("Lemma", "Theorem", "Fact"))} <= NAMES
    for statement in STATEMENTS:
        assert statement.protocol in (None, *BUILT_IN)
        assert not statement.whole or statement.name in CLAIMS[statement.whole].statement
    for erratum in ERRATA:
        assert {*erratum.refutes, *erratum.breaks} <= NAMES
        assert all(CLAIMS[name].expected == "refuted" for name in erratum.claims)


def test_each_kind_of_status(evidence):
    statuses = assess(evidence).statuses
    assert statuses["Lemma A.2"] == "arithmetic step checked"
    assert statuses["Lemma 4.3"] == "exhausted up to 3 nodes"
    assert statuses["Lemma A.1"] == "checked in part only"
    assert statuses["Lemma 5.2"] == "refuted as printed (E3); repair audited on 1 run"
    assert statuses["Lemma 5.4"] == "audited on 1 run; arithmetic step checked, as repaired (E2)"
    assert statuses["Lemma 3.1"] == "not covered"


def test_a_proved_step_does_not_prove_its_theorem(evidence):
    assert assess(evidence).statuses["Theorem 2.6"] == "audited on 1 run; arithmetic step checked"
    assert assess(replace(evidence, runs=())).statuses["Theorem 2.6"] == "arithmetic step checked"


@pytest.mark.parametrize(
    ("statuses", "changes", "label", "verdict"),
    [
        (["holds", "vacuous"], {}, "audited on 1 run", "holds"),
        (["holds"], {"kind": "answer"}, "audited on 1 run", "holds"),
        (["holds"], {"kind": "model"}, "not covered", "holds"),
        (["violated"], {"kind": "transcript"}, "not covered", "violated"),
        (["holds"], {"protocol": "routing-apsp"}, "not covered", "holds"),
        (["violated"], {"protocol": "routing-apsp"}, "not covered", "violated"),
        (["vacuous"], {}, "not covered", "holds"),
        (["holds", "unlucky"], {}, "not covered", "holds"),
        (["holds"], {"as_printed": True}, "not covered", "holds"),
        (["holds"], {"model": "violated"}, "not covered", "violated"),
        (["holds", "violated"], {}, "violated", "violated"),
        (["violated"], {"as_printed": True}, "not covered", "violated"),
    ],
)
def test_which_runs_count(evidence, statuses, changes, label, verdict):
    result = with_run(evidence, *statuses, **changes)
    assert (result.statuses["Lemma 3.1"], result.verdict) == (label, verdict)


@pytest.mark.parametrize(
    ("protocol", "weight", "label"),
    [
        ("eps-apsp", 1, "audited on 1 run"),
        ("eps-apsp", 2, "not covered"),
        ("approx-apsp", 1, "not covered"),
    ],
)
def test_a_theorem_needs_runs_of_its_own_kind(evidence, protocol, weight, label):
    result = with_run(evidence, "holds", covers="Theorem 2.4", protocol=protocol, max_weight=weight)
    assert result.statuses["Theorem 2.4"] == label


@pytest.mark.parametrize(("status", "label"), [("undecided",) * 2, ("refuted", "violated")])
def test_a_claim_that_fails_shows(evidence, status, label):
    claims = tuple(replace(c, status=status) for c in evidence.claims if c.name == "phase-count")
    result = assess(replace(evidence, claims=claims))
    assert (result.statuses["Theorem 2.6"], result.verdict) == (label, label)


def test_an_exhibit_that_holds_refutes_nothing(evidence):
    result = assess(replace(evidence, runs=(replace(evidence.runs[2], checks=()),)))
    assert (result.statuses["Lemma 5.2"], result.verdict) == ("not covered", "undecided")


@pytest.mark.parametrize(("quick", "edition"), [(True, "quick"), (False, "full")])
def test_each_plan_has_what_its_edition_promises(evidence, quick, edition):
    plan = paper_plan(quick)
    claims = tuple(replace(evidence.claims[0], name=n, size=s) for n, s in plan.claims.items())
    runs = tuple(replace(evidence.runs[0], recipe=recipe) for recipe in plan.runs.values())
    whole = replace(evidence, edition=edition, claims=claims, runs=runs)
    assert (plan.theory, list(TODAY.lacking(whole))) == (True, ["the Coq sources"])
    assert {plan.runs[name].protocol for name in plan.isolated} == set(BUILT_IN)


def theorem(name, *statements, status="proved", **fields):
    return TheoremItem(name, "words", status, statements, **fields)


def test_what_theorems_prove(evidence):
    marks, shown = PremiseItem("paths meet marks", check="c"), PremiseItem("so", theorem="a")
    theorems = (
        theorem("a", "Lemma 3.1", premises=(marks,)),
        theorem("b", "Lemma 3.2", premises=(shown,), omits=("the rounds",)),
        theorem("c", "Lemma 3.3"),
        theorem("d", "Lemma 3.4", premises=(PremiseItem("so", theorem="c"),)),
        theorem("e", "Lemma 3.5", status="unchecked"),
        theorem("f", "Lemma 5.2"),
        theorem("g", variant="tree-sssp"),
    )
    result = assess(replace(evidence, theorems=theorems))
    assert [result.statuses[f"Lemma {n}"] for n in ["3.1", "3.2", "3.3", "3.4", "3.5", "5.2"]] == [
        "proved for all n, given that paths meet marks",
        "proved in part, given that paths meet marks",
        "proved for all n",
        "proved for all n",
        "not covered",
        "refuted as printed (E3); repair proved for all n",
    ]
    assert [(s.statement.name, s.label) for s in result.variants] == [
        ("tree-sssp", "proved for all n")
    ]
    assert len(result.statuses) == 48
    assert [result.counts[kind] for kind in ("proved", "conditional", "partly")] == [3, 1, 1]
    assert "1 proved for all n given premises, 1 proved in part, " in result.summary
    macros = Documents(result).macros("1", "0")
    assert r"{\hybridspProved}{3}" in macros
    assert r"{\hybridspPartly}{1}" in macros


@pytest.mark.parametrize(
    ("status", "label"),
    [
        ("proved", "refuted as printed (E10); repair proved for all n"),
        ("unchecked", "proved for all n, as repaired (E10)"),
    ],
)
def test_a_counterexample_in_coq_refutes_only_once_it_is_proved(evidence, status, label):
    theorems = theorem("a", "Lemma 3.5"), theorem("lemma_3_5_as_printed_fails", status=status)
    assert assess(replace(evidence, theorems=theorems)).statuses["Lemma 3.5"] == label


def test_a_weaker_result_is_not_called_a_repair(evidence):
    [exhibit] = next(erratum.exhibits for erratum in ERRATA if erratum.weakens)
    checks = (CheckItem(exhibit.check, "violated"),)
    run = replace(evidence.runs[0], recipe=exhibit.recipe, as_printed=True, checks=checks)
    proved = replace(evidence, theorems=(theorem("a", "Theorem 5.5"),))
    assert assess(proved).statuses["Theorem 5.5"] == "proved for all n, as weakened (E4)"
    label = assess(replace(proved, runs=(run,))).statuses["Theorem 5.5"]
    assert label == "refuted as printed (E4); weakened form proved for all n"


@pytest.mark.parametrize(
    ("status", "rounds", "cells"),
    [
        ("proved", "holds", "| 9√SPD | proved for all n | 1 |"),
        ("proved", "vacuous", "| 9√SPD | proved for all n | 0 |"),
        ("unchecked", "holds", "| none is proved | audited on 1 run | 1 |"),
    ],
)
def test_table_1_has_the_proved_bound_and_the_runs_held_to_it(evidence, status, rounds, cells):
    answer = CheckItem("distances", "holds", 1, ("Theorem 2.6",), kind="answer")
    checks = answer, CheckItem("rounds", rounds, kind="lemma")
    run = replace(evidence.runs[0], protocol="exact-sssp", checks=checks)
    theorems = (theorem("a", "Theorem 2.6", status=status, bound="9√SPD"),)
    documents = Documents(assess(replace(evidence, runs=(run,), claims=(), theorems=theorems)))
    page = documents.fill("table.md", table=documents.table_1_bounds())
    assert f"Theorem 2.6 | Õ(√SPD) {cells}" in page


def test_a_theorem_that_coq_did_not_accept(evidence):
    result = assess(replace(evidence, theorems=(theorem("a", "Lemma 3.1", status="undecided"),)))
    assert (result.statuses["Lemma 3.1"], result.verdict) == ("undecided", "undecided")


def test_every_built_in_protocol_is_the_paper_s_or_a_variant():
    released = {
        line.split()[0]
        for line in (DATA / "bundle-v1.txt").read_text().splitlines()
        if " has " in line
    }
    assert set(BUILT_IN) - released == set(variants())
