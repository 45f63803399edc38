"""Tables, words and laws may change, and yet nothing altered gets a plain `verified`."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import hybridsp.certificates
from hybridsp.certificates import verify
from hybridsp.certificates.bundle import notes
from tests.certificates.bundle import mine
from tests.certificates.bundle.test_forgeries import assert_rejected, edit_a_distance, edit_rows
from tests.certificates.bundle.tiny import DATA, REGENERATE, SAMPLE, Forgery

OLD_SAMPLES = ("bundle-v1", "bundle-v2", "bundle-v2-apsp")
# Each is appended to its file in a copy of the sources.
CHANGES = {
    "certificates/bundle/documents/__init__.py": """
class Documents(Documents):
    def runs(self):
        table = super().runs()
        return table._replace(rows=[[*row, "more"] for row in table.rows])
""",
    "certificates/statements.py": """
STATEMENTS = tuple(each._replace(says="In other words.") for each in STATEMENTS)
""",
    "certificates/claims/__init__.py": """
import dataclasses
CLAIMS["chernoff"] = dataclasses.replace(CLAIMS["chernoff"], summary="Other.", scope="Other.")
""",
    "checkers/suites/__init__.py": """
def law_of(protocol, former=law_of):
    law = former(protocol)
    changed = {"variable": "2n", "value": lambda facts: 2 * facts["n"], "parameters": ()}
    return law and law._replace(exponent=0.125, logs=4, **changed)
""",
}
_LAST_COLUMN = '{ title = "Runs", width = 0.13 },'
REPLACEMENTS = {
    "documents/tables.toml": (_LAST_COLUMN, _LAST_COLUMN + '{ title = "One more" },'),
    "documents/errata.toml": ('fault = """', 'fault = """Alas.'),
    "statuses.toml": ('"audited on runs"', '"observed"'),
    "documents/pages.toml": ("It concerns", "It is about"),
}
VERIFY_ALL = """
import json, sys
import hybridsp.certificates as certificates
assert certificates.__file__.startswith(sys.argv[1])
results = [certificates.verify(path).to_json() for path in sys.argv[3:]]
print(json.dumps([*results, certificates.verify(sys.argv[-1], documents=sys.argv[2]).to_json()]))
"""


def test_a_release_with_other_tables_words_and_laws(tmp_path):
    sources = tmp_path / "hybridsp"
    for package in ("certificates", "checkers"):
        shutil.copytree(
            Path(hybridsp.certificates.__file__).parents[1] / package, sources / package
        )
    (sources / "__init__.py").touch()
    for path, code in CHANGES.items():
        with (sources / path).open("a") as file:
            file.write(code)
    for name, (old, new) in REPLACEMENTS.items():
        path = sources / "certificates/bundle" / name
        path.write_text(path.read_text("utf-8").replace(old, new), "utf-8")
    samples = [*(DATA / name for name in OLD_SAMPLES), SAMPLE]
    done = subprocess.run(
        [sys.executable, "-c", VERIFY_ALL, tmp_path, tmp_path / "fresh", *samples],
        env=os.environ | {"PYTHONPATH": str(tmp_path)},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    *old, _, new = json.loads(done.stdout)
    for name, result in zip(OLD_SAMPLES, old, strict=True):
        assert result == verify(DATA / name).to_json()
        assert result["verdict"] == "verified"
        assert not result["unchecked"].keys() & {"documents", "fits"}
    assert (new["verdict"], new["problems"]) == ("verified", []), REGENERATE
    assert new["statuses"] == verify(SAMPLE).statuses
    assert new["unchecked"]["fits"] == ["sweep paper-apsp"]
    for name, text in {
        "runs": "One more",
        "table-1": "| 2n | 0.12 |",
        "errata": "Alas.",
        "statements": "In other words.",
    }.items():
        assert {f"latex/{name}.tex", f"markdown/{name}.md"} <= set(new["unchecked"]["documents"])
        assert text in (tmp_path / f"fresh/markdown/{name}.md").read_text("utf-8")


@pytest.fixture(params=["another renderer", "an older release", "both", "format 2"])
def disguised(request, forgery, monkeypatch):
    """A forgery that says of itself whatever might excuse a difference."""
    if request.param in ("another renderer", "both"):
        forgery.manifest["renderer"] = "0" * 64
    if request.param in ("an older release", "both"):
        monkeypatch.setattr(notes, "version", lambda _: "999.0.0")
    if request.param == "format 2":
        forgery.manifest["version"] = 2
        forgery.evidence["versions"]["hybridsp"] = "0.2.0"
        del forgery.manifest["renderer"]
        old_claims = Forgery(DATA / "bundle-v2").evidence["claims"]  # the same, in the old words
        forgery.evidence["claims"] = [c for c in old_claims if not c.get("own")]
        for formula in (DATA / "bundle-v2" / "smt").glob("termination-as-printed*"):
            shutil.copy(formula, forgery.folder / "smt")
    forgery.repair_all()
    return forgery


def assert_not_plainly_verified(forgery, key):
    result = verify(forgery.folder)
    if result.verdict != "rejected":
        assert key in result.unchecked
        for text in (repr(result), result.summary, "\n".join(result.trusted)):
            assert "not checked: the " in text
            assert key in text


def fit(forgery):
    return forgery.evidence["sweeps"][0]["fits"][0]


def test_a_disguise_alone_changes_nothing(disguised, original):
    result = verify(disguised.folder)
    assert (result.verdict, result.unchecked) == ("verified", {})
    assert result.statuses == verify(original).statuses


def test_an_altered_document(disguised):
    disguised.edit("latex/table-1.tex", "0.50", "0.25")
    disguised.repair_digests()
    assert_not_plainly_verified(disguised, "documents")


@pytest.mark.parametrize(
    ("key", "value"), [("cases", 10**6), ("witness", "Node 3 is 9 off."), ("nodes", [1, 2, 3])]
)
def test_an_altered_check(disguised, key, value):
    disguised.check("e3-1", "printed-invariant")[key] = value
    disguised.repair_all()
    assert_not_plainly_verified(disguised, key)


def test_an_altered_run(disguised):
    run = disguised.item("runs", "phases")
    run["exercised"] = not run["exercised"]
    disguised.repair_all()
    assert_not_plainly_verified(disguised, "exercised")
    disguised.item("runs", "phases")["rounds"] -= 1
    disguised.repair_all()
    assert_rejected(disguised, "the rounds of phases")


@pytest.mark.parametrize("disguised", ["both"], indirect=True)
@pytest.mark.parametrize(
    ("key", "value"),
    [
        *((key, 77) for key in ("round_bound", "lower_bound", "stretch", "stretch_bound")),
        ("figures", {"spd": 77}),
        ("infinite", ["stretch"]),
        ("failed", ["capacity"]),
    ],
)
def test_an_altered_row(disguised, key, value):
    edit_rows(disguised, lambda rows: rows[0]["measured"].update({key: value}))
    assert_not_plainly_verified(disguised, key)


def test_an_altered_variable(disguised):
    edit_rows(disguised, lambda rows: rows[0]["measured"].update(variable=77))
    assert_not_plainly_verified(disguised, "fits")


@pytest.mark.parametrize("change", [{"raw": {"value": 0.5}}, {"paper_exponent": 0.25}])
def test_an_altered_fit(disguised, change):
    fit(disguised).update(change)
    disguised.repair_all()
    assert_not_plainly_verified(disguised, "fits")


@pytest.mark.parametrize("key", ["runs", "unlucky", "violated"])
def test_no_law_changes_the_verdicts_in_a_fit(disguised, key):
    fit(disguised)[key] += 1
    disguised.repair_all()
    assert_rejected(disguised, f"the {key} of paper-tiny")


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (lambda manifest: manifest.update(verdict="undecided"), "the verdict is holds"),
        (lambda manifest: manifest["statuses"].update({"Lemma 3.1": "proved"}), "not proved"),
        (lambda manifest: manifest["statuses"].pop("Lemma 3.1"), "Lemma 3.1 is not covered"),
    ],
)
def test_an_altered_status(disguised, change, reason):
    change(disguised.manifest)
    disguised.save()
    assert_rejected(disguised, reason)


def test_a_violated_check_given_as_holding(disguised):
    edit_a_distance(disguised)
    disguised.repair_all()
    assert_rejected(disguised, "is given as 'holds', but is 'violated'")


def test_format_2_cannot_name_a_renderer(forgery):
    forgery.manifest["version"] = 2
    forgery.repair_all()
    assert_rejected(forgery, "format 2 has no field renderer")


@pytest.mark.parametrize("path", ["logs/flood.jsonl.zst", "logs/more.jsonl"])
def test_evidence_cannot_pass_as_an_unchecked_document(forgery, path):
    (forgery.folder / path).touch()
    forgery.manifest["documents"][path] = ""
    forgery.manifest["renderer"] = "another"
    forgery.repair_digests()
    assert_rejected(forgery, f"{path} is listed as a document, but is evidence")


def test_the_command_names_each_unchecked_document_and_renders_it(forgery, original, cli):
    forgery.edit("latex/table-1.tex", "0.50", "0.25")
    (forgery.folder / "markdown/runs.md").unlink()
    del forgery.manifest["documents"]["markdown/runs.md"]
    forgery.manifest["renderer"] = "another"
    forgery.repair_digests()
    paths = ["latex/table-1.tex", "markdown/runs.md"]
    done = cli("verify", forgery.folder, "--documents", "fresh")
    last = f"verdict: verified, but not checked: the documents {', '.join(paths)}"
    assert (done.status, done.out.splitlines()[-1]) == (0, last)
    assert json.loads(cli("verify", forgery.folder, "--json").out)["unchecked"] == {
        "documents": paths
    }
    for path in Forgery(original).manifest["documents"]:
        assert Path("fresh", path).read_bytes() == (original / path).read_bytes()


@pytest.mark.parametrize("disguised", ["both", "format 2"], indirect=True)
def test_fresh_documents_have_the_recomputed_numbers(disguised, tmp_path):
    honest = (disguised.folder / "markdown/details.md").read_text("utf-8")
    for check in disguised.item("runs", "phases")["checks"]:
        check["cases"] = 10**6
    disguised.repair_all()
    assert (disguised.folder / "markdown/details.md").read_text("utf-8") != honest
    result = verify(disguised.folder, documents=tmp_path / "fresh")
    assert (tmp_path / "fresh/markdown/details.md").read_text("utf-8") == honest
    assert result.fingerprint in (tmp_path / "fresh/README.md").read_text("utf-8")


def test_fresh_documents_replace_nothing(bundle, tmp_path, cli):
    (tmp_path / "mine").mkdir()
    (tmp_path / "link").symlink_to(bundle)
    before = sorted(tmp_path.rglob("*"))
    refusals = {"mine": "it exists", "link/new": "inside the bundle", "no/such": "not a folder"}
    for target, reason in refusals.items():
        done = cli("verify", bundle, "--documents", tmp_path / target)
        assert (done.status, reason in done.err) == (2, True)
    (bundle / "README.md").write_text("changed")
    assert verify(bundle, documents=tmp_path / "fresh").verdict == "rejected"
    assert sorted(tmp_path.rglob("*")) == before


@pytest.mark.parametrize(("check", "is_ours"), [("round-bound", True), ("counted", False)])
def test_only_our_own_statements_may_have_been_reworded(tmp_path, check, is_ours):
    forgery = Forgery(shutil.copytree(DATA / "bundle-v2", tmp_path / "old"))
    forgery.check("own-1", check)["statement"] = "As it was worded then"
    forgery.repair_all()
    result = verify(forgery.folder, checkers=[mine.counting])
    assert result.verdict == ("verified" if is_ours else "rejected")
    assert ("statement" in result.unchecked) == is_ours
