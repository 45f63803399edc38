"""The comments of Statements.v are held to the theorems, the checks and the table of statements."""

import re
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

from hybridsp.certificates.statements import STATEMENTS
from hybridsp.certificates.theory import sources, theorems
from hybridsp.certificates.theory.table import text_of
from hybridsp.checkers.suites import BUILT_IN, checkers_for, find_suite

SOURCES = sources()
THEOREMS = {theorem.name: theorem for theorem in theorems(SOURCES)}
AUDITED = [(t, premise) for t in THEOREMS.values() for premise in t.premises if premise.check]
ON_BLACK_BOXES = {"Lemma 5.9", "Lemma 5.15"}

# Words of a premise, and words in which its check says the same. If either is reworded, or the
# check is split, someone has to see again that the one audits the other.
SAME = {
    "aggregation": ("least packet", "least value of each of its groups"),
    "clique-rounds": ("keeps to its clique rounds", "each stage keeps to its clique rounds"),
    "cluster-edges": ("adds Õ(α) edges to the first level", "edges in a phase of the first level"),
    "first-stretch": ("is a spanner of stretch 2k − 1", "is a spanner of stretch 2k − 1"),
    "neighbourhood": ("knows G(v, 2", "knows G(v, 2i)"),
    "delays": ("spreads the floods", "a delayed flood keeps within λ"),
    "local-load": ("spreads the floods", "fit λ on every edge"),
    "phase-rounds": ("shared hash delays packets", "a phase takes"),
    "phases": ("Algorithm 16", "as Algorithm 16 prescribes"),
    "recursion-steps": ("what a phase prescribes", "messages are those of Algorithm 13"),
    "search-transcript": ("passes on what is new to it", "sends exactly what is new to a node"),
    "skeleton-premise": ("meets a marked node within h", "meets a marked node within h"),
    "skeleton-stretch": ("estimates are within 1 + ε", "estimates are within 1 + ε"),
}
# The check `rounds` differs from one protocol to the next.
SAME_ROUNDS = {
    "theorem_2_7": ("certifies within its cap", "certifies within its cap"),
    "lemma_5_10": ("certifies within its cap", "certifies within its cap"),
    "theorem_2_8": ("μ(δ + log n)b rounds", "O((δ + log n)·b·"),
}


def suites_about(theorem):
    """The checks, by name, of each protocol that has a check for one of its statements."""
    others = set(BUILT_IN) - {"baswana-sen"}  # it builds no skeleton spanner
    own = {each.protocol for each in STATEMENTS if each.name in theorem.statements}
    for protocol in sorted(own if own == {"recursive-sssp"} else others):  # not its parts alone
        checks = checkers_for(find_suite(protocol), None)
        covered = {statement for check in checks for statement in check.covers}
        if covered.intersection(theorem.statements) or protocol == theorem.variant:
            yield {check.name: check for check in checks}


@pytest.mark.parametrize(
    ("theorem", "premise"), AUDITED, ids=[f"{t.name}-{premise.check}" for t, premise in AUDITED]
)
def test_a_check_audits_the_premise_in_every_protocol_that_needs_it(theorem, premise):
    assumed, audited = SAME.get(premise.check) or SAME_ROUNDS[theorem.name]
    assert assumed in premise.words
    suites = list(suites_about(theorem))
    assert suites
    for checks in suites:
        check = checks[premise.check]
        assert audited in " ".join(f"{check.statement} {check.__doc__}".split())
        assert check.kind != "model", "the model's own rules are no premises"


def test_other_premises_are_discharged_by_theorems_without_a_circle():
    needs = {t.name: {p.theorem for p in t.premises if p.theorem} for t in THEOREMS.values()}
    assert set(TopologicalSorter(needs).static_order()) == set(THEOREMS)


def test_a_hypothesis_on_the_marking_is_declared():
    stated = re.findall(r"^Theorem (\w+)(.*?)^Proof", text_of(SOURCES, "Statements"), re.M | re.S)
    assert [name for name, _ in stated] == list(THEOREMS)
    for name, formula in stated:
        assumes = re.search(r"(skeleton_premise|premise_towards) [\w ]+->", formula)
        declares = any("meets a marked node" in p.words for p in THEOREMS[name].premises)
        assert bool(assumes) == declares, name


def test_each_theorem_has_its_instance():
    instances = re.findall(r"^\w+ (\w+)_instance\b", text_of(SOURCES, "Instances"), re.M)
    assert sorted(instances) == sorted(THEOREMS)


def test_the_theorems_count_for_all_statements_that_rest_on_no_black_box():
    counted = {statement for theorem in THEOREMS.values() for statement in theorem.statements}
    assert counted == {statement.name for statement in STATEMENTS} - ON_BLACK_BOXES


def test_the_manual_has_the_true_counts():
    manual = (Path(__file__).parents[3] / "docs" / "findings" / "proofs.md").read_text(
        encoding="utf-8"
    )
    counted = len(STATEMENTS) - len(ON_BLACK_BOXES)
    counting = sum(bool(theorem.statements) for theorem in THEOREMS.values())
    sentence = f"Of {len(THEOREMS)} theorems, {counting} count for {counted} of"
    assert sentence in " ".join(manual.split())


def test_no_file_admits_or_assumes_anything_even_unused():
    for name, content in SOURCES.items():
        words = (
            r"\b(Admitted|admit|Axioms?|Parameters?|Conjecture|Unset \w+ Checking|bypass_check)\b"
        )
        assert not re.search(words, content.decode()), name


def test_the_project_file_lists_every_source():
    assert set(SOURCES["_CoqProject"].decode().splitlines()[1:]) == set(SOURCES) - {"_CoqProject"}


def test_no_proof_uses_a_lemma_that_later_versions_deprecate():
    """Coq 8.16 does not warn of these. Lengths.v has those on lists under today's names."""
    lists = r"(app|map|seq|rev|firstn|skipn|prod|combine)_length"
    numbers = r"Nat\.(div_l[et]_upper_bound|div_le_mono|div_div|mod_(le|mod|add|mul)|(add|mul)_mod)"
    for name, content in SOURCES.items():
        assert not re.search(rf"\b({lists}|{numbers})\b", content.decode()), name
