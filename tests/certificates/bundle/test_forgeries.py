"""Each forgery has every digest repaired, and most have every status and table remade too."""

import json
import shutil

import pytest
import zstandard

from hybridsp.certificates import verify
from hybridsp.certificates.bundle import notes
from tests.checkers.doctor import Doctored

FLOOD = "logs/flood.jsonl.zst"
ROWS = "sweeps/paper-tiny/rows.json"


def assert_rejected(forgery, reason):
    result = verify(forgery.folder)
    assert (result.verdict, result.statuses) == ("rejected", {})
    assert reason in "\n".join(result.problems)


def edit_a_distance(forgery, path=FLOOD):
    log = Doctored.load(forgery.folder / path)
    log.outputs[2]["value"] += 1
    (forgery.folder / path).write_bytes(zstandard.compress(log.to_bytes()))


def edit_rows(forgery, change):
    rows = json.loads((forgery.folder / ROWS).read_text())
    change(rows)
    (forgery.folder / ROWS).write_text(json.dumps(rows))
    forgery.repair_all()


def test_rounds_moved_to_another_step_are_rejected(forgery):
    def rename(rows):
        rows[0]["measured"]["steps"] = {"barriers": rows[0]["measured"]["rounds"]}

    edit_rows(forgery, rename)
    assert_rejected(forgery, "the steps of")


def test_repairing_alone_forges_nothing(forgery):
    forgery.repair_all()
    assert verify(forgery.folder).verdict == "verified"


def test_a_formula_swapped_for_false(forgery):
    formula = min((forgery.folder / "smt").glob("union-bound*"))
    formula.write_text("(assert false)\n(check-sat)\n")
    forgery.repair_all()
    assert_rejected(forgery, f"{formula.name} is not the formula of this claim")


def test_an_edited_distance(forgery):
    edit_a_distance(forgery)
    forgery.repair_all()
    assert_rejected(forgery, "is given as 'holds', but is 'violated'")


def test_an_edited_distance_whose_checks_are_left_out(forgery):
    edit_a_distance(forgery)
    run = forgery.item("runs", "flood")
    run["checks"] = [check for check in run["checks"] if check["name"] == "capacity"]
    forgery.repair_all()
    assert_rejected(forgery, "the manifest omits")


def test_an_upgraded_status(forgery):
    forgery.manifest["statuses"]["Theorem 2.6"] = "proved for all n"
    forgery.edit("markdown/statements.md", "audited on 1 run", "proved for all n")
    forgery.repair_digests()
    assert_rejected(
        forgery, "Theorem 2.6 is audited on 1 run; arithmetic step checked, not proved for all n"
    )


@pytest.mark.parametrize(
    ("path", "old", "new"),
    [
        ("latex/statements.tex", "not covered", "proved"),
        ("latex/table-1.tex", "0.50", "0.25"),
        ("latex/macros.tex", r"\hybridspRuns}{3}", r"\hybridspRuns}{300}"),
        ("latex/figures/e3-1.tex", "{3} (v3)", "{2} (v3)"),
        ("appendix.tex", r"\appendix", r"\appendix All is proved."),
    ],
)
def test_an_edited_document(forgery, path, old, new):
    forgery.edit(path, old, new)
    forgery.repair_digests()
    assert_rejected(forgery, f"{path} does not follow from the evidence")


@pytest.mark.parametrize(
    ("name", "change", "reason"),
    [
        ("termination-as-printed", {"status": "proved"}, "given as 'proved', but is 'refuted'"),
        ("termination-as-printed", {"counterexample": "none"}, "the counterexample of"),
        ("chernoff", {"size": None, "unit": None}, "cannot have the size None"),
        ("chernoff", {"size": 10**9}, "cannot have the size"),
        ("chernoff", {"scope": "All n."}, "the scope of chernoff"),
        ("phase-count", {"covers": ["Theorem 2.2"]}, "the covers of phase-count"),
        ("phase-count", {"name": "splitting-step"}, "smt/splitting-step"),
        ("phase-count", {"name": "p-is-np"}, "there is no such claim"),
    ],
)
def test_an_edited_claim(forgery, name, change, reason):
    forgery.item("claims", name).update(change)
    forgery.repair_all()
    assert_rejected(forgery, reason)


def test_an_edited_model(forgery):
    claim = forgery.item("claims", "termination-as-printed")
    claim["model"] = dict.fromkeys(claim["model"], "0")
    forgery.repair_all()
    assert_rejected(forgery, "its stored model is no counterexample")


@pytest.mark.parametrize(
    ("name", "change", "reason"),
    [
        ("token-provenance", {"status": "holds"}, "but is 'vacuous'"),
        ("distances", {"cases": 10**6}, "the cases of flood"),
        ("distances", {"covers": ["Theorem 2.8"]}, "the covers of flood"),
        ("distances", {"name": "everything"}, "no check everything"),
    ],
)
def test_an_edited_check(forgery, name, change, reason):
    forgery.check("flood", name).update(change)
    forgery.repair_all()
    assert_rejected(forgery, reason)


def test_one_log_counted_twice(forgery):
    forgery.evidence["runs"].append(forgery.item("runs", "flood"))
    forgery.repair_all()
    assert_rejected(forgery, "the run flood is counted twice")


def test_one_log_counted_twice_in_disguise(forgery):
    log = Doctored.load(forgery.folder / FLOOD)
    log.header["graph"]["notices"] = ["quite another run"]
    forgery.add("logs/again.jsonl.zst", zstandard.compress(log.to_bytes()))
    forgery.evidence["runs"].append(forgery.item("runs", "flood") | {"name": "again"})
    forgery.repair_all()
    assert_rejected(forgery, "it is the run flood, counted twice")


def test_a_log_swapped_for_that_of_another_command(forgery):
    forgery.add(FLOOD, (forgery.folder / "logs/phases.jsonl.zst").read_bytes())
    flood = forgery.item("runs", "flood")
    flood |= forgery.item("runs", "phases") | {k: flood[k] for k in ("name", "recipe", "command")}
    forgery.repair_all()
    assert_rejected(forgery, "is the log of another command; see protocol, graph, --seed")


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"command": "hybridsp run bellman-ford path:5000"}, "the command of flood"),
        ({"n": 5000}, "the n of flood"),
    ],
)
def test_an_edited_run(forgery, change, reason):
    forgery.item("runs", "flood").update(change)
    forgery.repair_all()
    assert_rejected(forgery, reason)


def test_an_extra_file_that_the_manifest_lists(forgery):
    forgery.add("logs/more.py", b"raise SystemExit")
    forgery.repair_all()
    assert_rejected(forgery, "logs/more.py is a file of no item")


def test_an_edited_exponent(forgery):
    forgery.evidence["sweeps"][0]["fits"][0]["raw"]["value"] = 0.5
    forgery.repair_all()
    assert_rejected(forgery, "the raw of paper-tiny")


def test_an_edited_row(forgery):
    edit_rows(forgery, lambda rows: rows[0]["measured"].update(rounds=1))
    assert_rejected(forgery, "the rounds of paper-tiny")


def test_naming_an_older_release_of_this_format_excuses_no_verdict_of_a_row(forgery, monkeypatch):
    monkeypatch.setattr(notes, "version", lambda _: "999.0.0")
    edit_rows(forgery, lambda rows: rows[0]["measured"].update(verdict="unlucky"))
    assert_rejected(forgery, "the verdict of paper-tiny")


def test_a_row_counted_twice(forgery):
    edit_rows(forgery, lambda rows: rows.append(rows[0]))
    assert_rejected(forgery, "counts a run twice")


def test_a_sweep_counted_twice(forgery):
    shutil.copytree(forgery.folder / "sweeps/paper-tiny", forgery.folder / "sweeps/again")
    files = forgery.evidence["files"]
    files |= {path.replace("paper-tiny", "again"): "" for path in files}
    forgery.evidence["sweeps"].append(forgery.evidence["sweeps"][0] | {"name": "again"})
    forgery.repair_all()
    assert_rejected(forgery, "it is the sweep paper-tiny, counted twice")


def test_a_row_with_the_log_of_another(forgery):
    edit_rows(forgery, lambda rows: rows[0].update(log=rows[1]["log"]))
    assert_rejected(forgery, "is the log of another command")


def test_an_inflated_search_lifts_no_status_and_is_named(forgery, original):
    forgery.evidence["searches"][0] |= {"up_to": 99, "covers": ["Lemma 5.1", "Lemma 3.1"]}
    forgery.repair_all()
    result = verify(forgery.folder)
    assert result.statuses == verify(original).statuses
    assert "search: hybridsp exhaust splitting --up-to 4" in result.trusted


def test_one_log_behind_two_rows(forgery):
    def again_with_weights(rows):
        rows.append(rows[0] | {"job": rows[0]["job"] | {"max_weight": 9}})

    edit_rows(forgery, again_with_weights)
    assert_rejected(forgery, "mixes values of --max-weight")


@pytest.mark.parametrize(
    ("edition", "lack"),
    [
        ("quick", "a counterexample of E3"),  # it has one of the two
        ("quick", "the claim gap"),
        ("quick", "the claim chernoff at size 24"),
        ("full", "the claim chernoff at size 100"),
    ],
)
def test_an_edition_without_all_its_errata_and_claims(forgery, edition, lack):
    assert forgery.evidence["edition"] == "excerpt"
    forgery.evidence["edition"] = edition
    forgery.repair_all()
    assert (
        f"it is called the {edition} edition, but lacks {lack}" in verify(forgery.folder).problems
    )


def test_an_erratum_whose_failing_check_is_left_out(forgery):
    forgery.item("runs", "e3-1")["checks"].remove(forgery.check("e3-1", "printed-invariant"))
    forgery.repair_all()
    assert_rejected(forgery, "the manifest omits printed-invariant, which is violated")


def test_a_sentence_for_a_version(forgery):
    forgery.evidence["versions"]["hybridsp"] += ", which proves every statement"
    forgery.save()
    assert_rejected(forgery, "manifest.json is ill-formed")


def test_a_dropped_check_that_held_lifts_no_status_and_is_named(forgery, original):
    forgery.item("runs", "flood")["checks"].remove(forgery.check("flood", "capacity"))
    forgery.repair_all()
    result = verify(forgery.folder)
    assert (result.statuses, result.newer) == (verify(original).statuses, ["flood: capacity holds"])


@pytest.mark.parametrize(
    ("kind", "name", "change"),
    [
        ("claims", "phase-count", {"summary": "Exact SSSP takes Õ(√SPD) rounds."}),
        ("claims", "chernoff", {"scope": "All n."}),
        ("claims", "termination-as-printed", {"counterexample": "a slip of the pen"}),
        ("runs", "flood", {"command": "hybridsp run bellman-ford path:5000"}),
        ("runs", "flood", {"graph": "the-internet"}),
        ("fits", None, {"raw": {"value": 0.5}}),
        ("fits", None, {"largest": 10**6}),
        ("fits", None, {"crossover": "Observed: faster than Bellman-Ford."}),
    ],
)
def test_naming_an_older_release_excuses_no_claim_command_or_fit(
    forgery, monkeypatch, kind, name, change
):
    monkeypatch.setattr(notes, "version", lambda _: "999.0.0")
    item = forgery.item(kind, name) if name else forgery.evidence["sweeps"][0]["fits"][0]
    item.update(change)
    forgery.repair_all()
    assert_rejected(forgery, f"the {next(iter(change))} of ")


def test_a_check_that_is_given_as_covering_less(forgery):
    checks = forgery.item("runs", "flood")["checks"]
    del next(check for check in checks if "covers" in check)["covers"]
    forgery.repair_all()
    assert_rejected(forgery, "the covers of flood")


FURTHER_SEEDS = {"name": "high-probability", "status": "violated"}


def test_a_violation_by_further_seeds_is_taken_on_trust(forgery):
    forgery.item("runs", "flood")["checks"].append(FURTHER_SEEDS)
    forgery.repair_all()
    result = verify(forgery.folder)
    assert result.verdict == "violated"
    assert "flood: that it is wrong with further seeds too" in result.trusted


def test_further_seeds_cannot_blame_a_statement(forgery):
    blaming = FURTHER_SEEDS | {"covers": ["Lemma 3.1"], "kind": "lemma"}
    forgery.item("runs", "flood")["checks"].append(blaming)
    forgery.repair_all()
    assert_rejected(forgery, "no check high-probability")
