"""`--protocol` ties the logs to the program."""

import dataclasses
import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from hybridsp import certificates
from hybridsp.harness import certify, run, run_sweep, verify
from hybridsp.harness.bundles.builder import build
from hybridsp.harness.bundles.own import Work
from hybridsp.harness.bundles.plan import Plan
from hybridsp.harness.isolation import check, stored
from hybridsp.reference import Parameter, protocol
from hybridsp.reference.blocks import aggregate_and_broadcast, disseminate, draw_mark
from tests.certificates.bundle import mine
from tests.certificates.bundle.tiny import DATA, SAMPLE, Forgery

pytestmark = pytest.mark.usefixtures("cli")  # which works in a temporary folder


def program(node):
    total = node.parameters["a"] + node.parameters["b"]
    yield from aggregate_and_broadcast(node, ("sum", total))
    return node.id - 1


adding = protocol(
    "adding",
    problem="sssp",
    stretch=2,
    parameters=[Parameter("a", int, default=1), Parameter("b", int)],
    defaults=lambda setting: {"b": len(setting.graph)},
    round_bound=lambda setting: 100,
)(program)


def other(node):
    yield from aggregate_and_broadcast(node, ("sum", 0))
    return node.id - 1


IMPOSTORS = [
    ({"program": other}, "In round 1"),
    ({"round_bound": lambda setting: 99}, "round_bound is 100 in the log, but 99"),
    ({"round_bound": None}, "round_bound is 100 in the log, but None"),
    ({"stretch": 1}, "the stretch is 2.0 in the log, but 1.0"),
    ({"defaults": lambda setting: {"b": 9}}, "the parameter b is 4 in the log, but 9"),
    ({"checkers": (mine.Never,)}, "the declared checks"),
    ({"problem": "diameter"}, "declares diameter"),
    ({"refuses": lambda graph: "no"}, "does not take this graph"),
    ({"program": other, "name": "renamed"}, "In round 1"),
]


def logged(protocol, graph="path:4", **options):
    run(protocol, graph, log="run.jsonl", isolation="off", **options)
    return ["run.jsonl"]


def build_from(kind, protocol, given):
    logs = logged(protocol) if kind == "log" else []
    if kind == "sweep":
        run_sweep(protocol, "sweep", sizes=[4], seeds=1, plots=False, keep_logs=True)
    sweeps = ["sweep"] if kind == "sweep" else []
    return build(Path("out"), Plan(plots=False), logs, sweeps, work=Work([given]))


@pytest.mark.parametrize("kind", ["log", "sweep"])
def test_another_program_or_declaration_is_rejected(kind):
    build_from(kind, adding, adding)
    result = verify("out", protocols=[adding])
    assert (result.verdict, result.unchecked) == ("verified", {})
    assert not [line for line in result.trusted if "replayed" in line or "isolation" in line]
    for change, reason in IMPOSTORS:
        [problem] = verify("out", protocols=[dataclasses.replace(adding, **change)]).problems
        assert "does not produce" in problem
        assert reason in problem


@pytest.mark.parametrize("kind", ["log", "sweep"])
@pytest.mark.parametrize(("change", "reason"), [*IMPOSTORS[:2], IMPOSTORS[-1]])
def test_certify_refuses_logs_that_the_program_did_not_write(kind, change, reason):
    with pytest.raises(ValueError, match=f"did not write .*{reason}"):
        build_from(kind, adding, dataclasses.replace(adding, **change))


@pytest.mark.parametrize("kind", ["log", "sweep"])
def test_another_default(kind):
    """A log without a command may have been given the value with --set."""
    build_from(kind, adding, adding)
    parameters = (Parameter("a", int, default=2), Parameter("b", int))
    result = verify("out", protocols=[dataclasses.replace(adding, parameters=parameters)])
    if kind == "log":
        assert "run own-1 is not at the defaults of adding, but at --set a=1" in result.remarks
    else:
        assert "the parameter a is 1 in the log, but 2" in result.problems[0]


def test_a_renamed_program_still_replays():
    build_from("log", adding, adding)
    result = verify("out", protocols=[dataclasses.replace(adding, name="__main__:program")])
    assert "__main__:program was replayed on 1 log" in result.remarks[0]


def idle(node):
    yield


def test_a_difference_inside_a_block_of_an_older_log_is_named_as_not_checked():
    impostor = dataclasses.replace(mine.counting, program=other)
    result = verify(DATA / "bundle-v2", protocols=[impostor])
    assert "replay" in result.unchecked
    assert any("the blocks have changed" in line for line in result.trusted)


@pytest.mark.parametrize("sample", [DATA / "bundle-v2", SAMPLE])
def test_the_stored_bundles(sample):
    assert verify(sample, protocols=[mine.counting]).verdict == "verified"
    impostor = dataclasses.replace(mine.counting, program=idle)
    assert "counting does not produce" in verify(sample, protocols=[impostor]).problems[0]
    without = certificates.verify(sample, checkers=[impostor])
    assert any("they were not replayed" in line for line in without.trusted)


@protocol(marks=True, problem="multi-source", stretch=lambda setting: setting.values["k"])
def marking(node):
    yield
    return [draw_mark(node, 2), node.input.source]


@protocol(problem="tokens")
def spreading(node):
    return (yield from disseminate(node, node.input.tokens))


@protocol()
def crowding(node):
    node.send_global(1, "hello", node.id)
    yield
    return [sender for sender, _ in node.receive("hello")]


@protocol()
def endless(node):
    while True:
        yield


@pytest.mark.parametrize(
    ("program", "options"),
    [
        (adding, {"source": 3, "seed": 5, "constants": "proof", "as_printed": True}),
        (adding, {"parameters": {"a": 3, "b": 2, "lambda": 7, "words": 9, "model": "local"}}),
        (marking, {"marked": [2, 3], "sources": [4, 2]}),
        (marking, {"parameters": {"k": 4}}),
        (spreading, {"holders": [3, 3, 1]}),
        (spreading, {"source": 2, "parameters": {"placement": "one", "k": 2}}),
        (spreading, {"parameters": {"placement": "random"}}),
        (crowding, {"parameters": {"gamma": 2, "adversary": "last"}}),
        (crowding, {"parameters": {"gamma": 2}, "adversary": lambda *_: [1]}),
        (endless, {"parameters": {"max_rounds": 5}}),
    ],
)
def test_honest_logs_with_every_choice(program, options):
    built = certify("out", logs=logged(program, **options), protocols=[program])
    result = verify("out", protocols=[program])
    assert (result.verdict, result.problems, result.unchecked) == (built.verdict, [], {})
    assert "was replayed on 1 log" in result.remarks[-1]
    assert "parameters" in options or len(result.remarks) == 1
    assert verify("out", protocols=[dataclasses.replace(program, program=other)]).problems


def test_isolation_is_no_longer_taken_on_trust():
    certify("out", logs=logged(mine.leaking), protocols=[mine.leaking])
    assert verify("out", protocols=[mine.leaking]).verdict == "violated"
    forgery = Forgery(Path("out"))
    forgery.check("own-1", "isolation")["status"] = "holds"
    forgery.repair_all()
    assert "which they share" in verify("out", protocols=[mine.leaking]).problems[0]


def test_a_leak_in_a_sweep_without_isolation():
    run_sweep(mine.leaking, "s", sizes=[3], seeds=1, plots=False, keep_logs=True, isolation="off")
    build(Path("out"), Plan(plots=False), sweeps=["s"], work=Work([mine.leaking]))
    assert verify("out", protocols=[mine.leaking]).verdict == "violated"


def test_a_replay_that_cannot_tell_is_named_in_the_verdict(monkeypatch):
    def stuck(node):
        while True:
            pass
        yield

    build_from("log", adding, adding)
    monkeypatch.setattr(check, "_LEAST_SECONDS", 0.1)
    monkeypatch.setattr(stored, "_SECONDS_OF_THE_RUN", 0)
    result = verify("out", protocols=[dataclasses.replace(adding, program=stuck)])
    assert result.unchecked == {"replay": ["run own-1"]}


def test_bad_luck_by_a_premise_that_the_protocol_does_not_declare():
    bare = dataclasses.replace(mine.guessing, checkers=())
    certify("out", logs=logged(bare, seed=1), protocols=[bare], checkers=[mine.Even])
    assert verify("out", protocols=[bare]).unchecked == {"bad luck": ["run own-1"]}
    assert verify("out", protocols=[bare], checkers=[mine.Even]).unchecked == {}


def test_the_digest_of_the_source():
    def command(*words):
        done = subprocess.run(
            [sys.executable, "-B", "-m", "hybridsp.harness", *words, "--json"], capture_output=True
        )
        return json.loads(done.stdout)

    def referee(helper):
        Path("theirs/helper.py").write_bytes(helper)
        result = command("verify", "out", "--protocol", "theirs/idle.py:idle")
        return " ".join([result["verdict"], *result["remarks"]])

    Path("ours").mkdir()
    Path("ours/idle.py").write_text("import helper\ndef idle(node):\n yield\n return helper.X\n")
    Path("ours/helper.py").write_text("X = 1\n")
    command("certify", "--quick", "--out", "out", "--protocol", "ours/idle.py:idle")
    assert (
        Forgery(Path("out")).evidence["programs"]["idle:idle"] in Path("out/README.md").read_text()
    )
    shutil.copytree("ours", "theirs")
    replayed = "verified idle:idle was replayed on 8 logs; its source"
    assert referee(b"X = 1\r\n") == f"{replayed} has the digest that the bundle records"
    assert referee(b"X = 2 - 1\n") == f"{replayed} differs from the one that was certified"
    assert referee(b"X = 2\n") == "rejected"


def test_a_program_without_a_log_is_named_in_the_verdict():
    run_sweep(adding, "s", sizes=[3], seeds=1, plots=False)
    build(Path("out"), Plan(plots=False), sweeps=["s"], work=Work([adding]))
    result = verify("out", protocols=[dataclasses.replace(adding, program=other)])
    assert result.unchecked == {"replay": ["adding"]}


def test_logs_under_another_name_are_named_in_the_verdict():
    alias = dataclasses.replace(adding, name="alias", program=other)
    run_sweep(alias, "s", sizes=[3], seeds=1, plots=False, keep_logs=True)
    build(Path("out"), Plan(plots=False), logged(adding), ["s"], work=Work([adding]))
    assert verify("out", protocols=[adding]).unchecked == {"replay": ["alias"]}
    assert verify("out", protocols=[adding, alias]).unchecked == {}
